using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>glmnet's time, and its path on all rows.</summary>
internal sealed record GlmnetFit(double Seconds, double[] Lambdas, double[] Intercepts, double[][] Thetas);

/// <summary>Runs cv.glmnet on the same rows and folds. Only the call itself is timed.</summary>
internal sealed class Glmnet : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("glmnet");
    private readonly Workload _workload;
    private readonly Example[] _rows;

    public Glmnet(Workload workload, Example[] rows)
    {
        (_workload, _rows) = (workload, rows);
        Write("y", rows.Select(row => (double)row.Y));
        Write("event", rows.Select(row => row.Flag ? 1.0 : 0));
        Write("weight", rows.Select(row => (double)row.Weight));
        Write("fold", rows.Select(row => row.Fold + 1.0));
    }

    /// <summary>The non-negative lasso on the columns of F.</summary>
    public GlmnetFit FitSecondStage(IEnumerable<double[]> columns)
    {
        Write("x", columns.SelectMany(column => column));
        double seconds = Run("dense");
        return new GlmnetFit(seconds, Read("lambda"), Read("intercept"), [.. Read("theta").Chunk(_workload.Features)]);
    }

    public double TimeSparseLasso()
    {
        Write("i", _rows.SelectMany((row, i) => row.Features.Items().Select(_ => i + 1.0)));
        Write("j", _rows.SelectMany(row => row.Features.Items().Select(item => item.Key + 1.0)));
        Write("x", _rows.SelectMany(row => row.Features.Items().Select(item => (double)item.Value)));
        return Run("sparse");
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private double Run(string layout) => double.Parse(Child.Run(new ProcessStartInfo("Rscript",
        [Path.Combine(AppContext.BaseDirectory, "glmnet.R"), _folder.FullName, $"{_workload.Family}".ToLowerInvariant(), $"{_workload.Rows}",
            $"{_workload.Features}", layout])));

    private void Write(string name, IEnumerable<double> values) =>
        File.WriteAllBytes(Path.Combine(_folder.FullName, name), MemoryMarshal.AsBytes<double>(values.ToArray()));

    private double[] Read(string name) => [.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(_folder.FullName, name)))];
}

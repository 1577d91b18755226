using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>glmnet's time, and its path on all rows.</summary>
internal sealed record GlmnetFit(double Seconds, double[] Lambdas, double[] Intercepts, double[][] Coefficients);

/// <summary>Runs other libraries' lassos on the same rows and folds, on two workers. Only the fits are timed.</summary>
internal sealed class Peers : IDisposable
{
    // Debian installs scikit-learn for its own interpreter only.
    private static readonly string s_python = Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("peers");
    private readonly Workload _workload;

    public Peers(Workload workload, Example[] rows)
    {
        _workload = workload;
        Write("y", rows.Select(row => (double)row.Y));
        Write("event", rows.Select(row => row.Flag ? 1.0 : 0));
        Write("weight", rows.Select(row => (double)row.Weight));
        Write("fold", rows.Select(row => row.Fold + 1.0));
        Write("x", rows.SelectMany(row => row.Features.Items().Select(item => (double)item.Value)));
        if (workload.Pattern != Pattern.Sparse)
            return;
        Write("i", rows.SelectMany((row, i) => row.Features.Items().Select(_ => i + 1.0)));
        Write("j", rows.SelectMany(row => row.Features.Items().Select(item => item.Key + 1.0)));
    }

    public GlmnetFit Glmnet()
    {
        double seconds = Run("Rscript", "glmnet.R", $"{_workload.Family}".ToLowerInvariant());
        return new GlmnetFit(seconds, Read("lambda"), Read("intercept"), [.. Read("beta").Chunk(_workload.Features)]);
    }

    /// <summary>Squared error at glmnet's λ values. Null if it takes longer than the limit.</summary>
    public double? ScikitLearn(double limit) =>
        Run(s_python, "scikit_learn.py", $"{limit}") is var seconds && seconds < limit ? seconds : null;

    public void Dispose() => _folder.Delete(recursive: true);

    private double Run(string program, string script, string setting)
    {
        string path = Path.Combine(AppContext.BaseDirectory, script);
        var start = new ProcessStartInfo(program, [path, $"{_workload.Rows}", $"{_workload.Features}", setting])
        {
            WorkingDirectory = _folder.FullName,
        };

        // The two workers already fill both cores.
        start.Environment["OMP_NUM_THREADS"] = "1";
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        return double.Parse(Child.Run(start));
    }

    private void Write(string name, IEnumerable<double> values) =>
        File.WriteAllBytes(Path.Combine(_folder.FullName, name), MemoryMarshal.AsBytes<double>(values.ToArray()));

    private double[] Read(string name) =>
        [.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(_folder.FullName, name)))];
}

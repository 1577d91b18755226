using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>
/// While a process's first fit reads its rows, other threads compile what it needs next. One fits a tiny problem of the
/// same kind. One loads a trivial model, since ML.NET's first load scans its assemblies and compiles some 700 methods.
/// </summary>
internal sealed class WarmUp : IDisposable
{
    private const int Rows = 2 * Simd.Width, Features = 8;

    private static int s_hasStarted;

    private readonly Thread _fitting, _loading;

    private WarmUp(TrainingRequest request, string? tempFolder)
    {
        MLContext ml = SharedContext.For(tempFolder);
        _fitting = Start(() => FitTinyProblem(request));
        _loading = Start(() => StockTransformers.Exponential(ml, "Input", bias: 0, weights: 1));
    }

    /// <summary>Null after the first time, and for a fit that must keep to one thread.</summary>
    public static WarmUp? StartOnce(TrainingRequest request, string? tempFolder)
    {
        bool hasThreads = (request.Options.NumberOfThreads ?? Environment.ProcessorCount) > 1;
        return hasThreads && Interlocked.Exchange(ref s_hasStarted, 1) == 0 ? new WarmUp(request, tempFolder) : null;
    }

    /// <summary>Fits made-up rows by the request's family and method, and writes the report.</summary>
    public static UniLassoReport FitTinyProblem(TrainingRequest like)
    {
        using var blocks = new BlockScope();
        var options = new UniLassoRegressionTrainer.Options { NumberOfThreads = 1, Lambdas = [0.1, 0.01] };
        var request = new TrainingRequest(like.Family, like.Method, options, like.LabelColumnName);
        var context = new FitContext(request);
        using TrainingData data = TinyData(context);
        var settings = DesignSettings.For(request, data.Names, columnNames: []);
        IReadOnlyList<UniLassoReport> reports = LabelFits.Fit(data, settings, context);
        ReportWriter.Write(reports);
        return reports[0];
    }

    /// <summary>Waits, so that no temporary file outlives a fit that fails early.</summary>
    public void Dispose()
    {
        _loading.Join();
        _fitting.Join();
    }

    private static TrainingData TinyData(FitContext context)
    {
        var matrix = DenseMatrix.Allocate(Features + 1, Rows, context.Memory);
        double[] labels = new double[Rows], weights = new double[Rows];
        int[] folds = new int[Rows];
        bool[] events = new bool[Rows];
        bool isSurvival = context.Request.Family == UniLassoFamily.Cox;
        for (int row = 0; row < Rows; row++)
        {
            labels[row] = isSurvival ? Rows - row : row % 2;
            (weights[row], folds[row], events[row]) = (1.0 / Rows, 2 * row / Rows, row % 2 == 1);
            for (int feature = 0; feature < Features; feature++)
                matrix.Column(feature, Rows).Span[row] = row % 2 + MathF.Sin(row * row + feature * row);
        }

        return new TrainingData
        {
            Features = new DenseFeatures(matrix, Rows),
            Names = new FeatureNames("Features", Features, SlotNames: null),
            Labels = labels,
            Survival = isSurvival ? new SurvivalOutcomes(labels, events) : null,
            Weights = weights,
            Folds = new Folds(folds, 2),
            InputPositions = [],
            ClassNames = [],
            SkippedRowCount = 0,
            Warnings = [],
        };
    }

    private static Thread Start(Action work)
    {
        var thread = new Thread(Run) { IsBackground = true, Name = "UniLasso warm-up" };
        thread.Start();
        return thread;

        void Run()
        {
            try
            {
                work();
            }
            catch (Exception)
            {
                // The real fit will meet any fault that matters, and report it on the caller's thread.
            }
        }
    }
}

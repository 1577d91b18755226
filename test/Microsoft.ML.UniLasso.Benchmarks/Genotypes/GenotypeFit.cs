using System.Diagnostics;
using System.Text.Json;
using Microsoft.ML.UniLasso.Genomics;
using Microsoft.ML.UniLasso.Genomics.Packed;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>What one fit took and found. Times are in seconds.</summary>
internal sealed record GenotypeTiming
{
    public double Total { get; init; }

    public double Processor { get; init; }

    /// <summary>Reading the text files, and counting alleles.</summary>
    public double Loading { get; init; }

    /// <summary>Going through the rows, which for the dense store copies the genotypes.</summary>
    public double Reading { get; init; }

    public double StageOne { get; init; }

    /// <summary>Summed over threads where folds run side by side.</summary>
    public double KktPasses { get; init; }

    public int KktPassCount { get; init; }

    /// <summary>The process's peak, mapped pages included, less what it held before loading.</summary>
    public double PeakMegabytes { get; init; }

    public double[] Lambdas { get; init; } = [];

    public int Selected { get; init; }

    public int MostActive { get; init; }

    public double HeldOutError { get; init; }
}

/// <summary>The default fit of a simulated trait, from the files to the transformer, in a process of its own.</summary>
/// <param name="Prefix">The files.</param>
/// <param name="Method">uniLasso or the lasso.</param>
internal sealed record GenotypeFit(string Prefix, UniLassoMethod Method)
{
    public const int Folds = 10;

    public bool IsDense { get; init; }

    public bool UsesValidationSet { get; init; }

    public bool IsBinary { get; init; }

    public GenotypeTiming RunInNewProcess() => JsonSerializer.Deserialize<GenotypeTiming>(
        Child.Run(new ProcessStartInfo(Environment.ProcessPath!, ["genotype-job", JsonSerializer.Serialize(this)])))!;

    public GenotypeTiming Run()
    {
        var passes = new List<TimeSpan>();
        using ActivityListener listener = ListenForKktPasses(passes);
        using var process = Process.GetCurrentProcess();
        long before = process.WorkingSet64;
        var stages = new StageClock();

        var ml = new MLContext(seed: 0);
        IDataView data = ml.Data.LoadFromPlink(
            Prefix, new PlinkOptions { PhenotypeFile = Prefix + ".pheno", CovariateFile = Prefix + ".covar" });
        double loading = stages.Now;
        data = ml.Transforms.CustomMapping<Sample, Assigned>((row, to) => to.Fold = row.SampleIndex % Folds, null)
            .Fit(data).Transform(data);
        if (IsDense)
            data = ml.Transforms.DropColumns(nameof(Sample.SampleIndex)).Fit(data).Transform(data);
        UniLassoReport report = ml.CreateUniLassoTrainer(Method, Options(stages)).Fit(data).GetUniLassoReport();

        process.Refresh();
        return new GenotypeTiming
        {
            Total = stages.Now,
            Processor = process.TotalProcessorTime.TotalSeconds,
            Loading = loading,
            Reading = stages.Starts[UniLassoStage.UnivariateFits] - loading,
            StageOne = stages.Starts[UniLassoStage.Path] - stages.Starts[UniLassoStage.UnivariateFits],
            KktPasses = passes.Sum(pass => pass.TotalSeconds),
            KktPassCount = passes.Count,
            PeakMegabytes = (process.PeakWorkingSet64 - before) / 1e6,
            Lambdas = [.. report.Path.Select(point => point.Lambda)],
            Selected = report.Coefficients.Count - report.Covariates.Count,
            MostActive = report.Path.Max(point => point.Coefficients.Count),
            HeldOutError = report.Path[report.SelectedIndex].CrossValidationError,
        };
    }

    private static ActivityListener ListenForKktPasses(List<TimeSpan> passes)
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source == PackedColumns.Tracing,
            Sample = (ref ActivityCreationOptions<ActivityContext> _) => ActivitySamplingResult.PropagationData,
            ActivityStopped = pass =>
            {
                lock (passes)
                    passes.Add(pass.Duration);
            },
        };
        GC.KeepAlive(PackedColumns.Tracing);
        ActivitySource.AddActivityListener(listener);
        return listener;
    }

    private UniLassoOptions Options(StageClock stages)
    {
        UniLassoOptions options = IsBinary
            ? new UniLassoBinaryTrainer.Options { LabelColumnName = "disease" }
            : new UniLassoRegressionTrainer.Options { LabelColumnName = "trait" };
        options.FoldColumnName = UsesValidationSet ? null : nameof(Assigned.Fold);
        options.ValidationColumnName = UsesValidationSet ? "validation" : null;
        (options.NumberOfThreads, options.Progress) = (2, stages);
        return options;
    }

    private sealed class Sample
    {
        public int SampleIndex { get; set; }
    }

    private sealed class Assigned
    {
        public int Fold { get; set; }
    }

    private sealed class StageClock : IProgress<UniLassoProgress>
    {
        private readonly Stopwatch _clock = Stopwatch.StartNew();

        public double Now => _clock.Elapsed.TotalSeconds;

        public Dictionary<UniLassoStage, double> Starts { get; } = [];

        public void Report(UniLassoProgress value) => Starts.TryAdd(value.Stage, Now);
    }
}

using System.Diagnostics;
using System.Text.Json;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>What is fitted. All but the first and the last run the whole path.</summary>
internal enum FitKind
{
    /// <summary>uniLasso with no option set.</summary>
    Default,
    SecondStage,
    BothStages,

    /// <summary>BothStages, and then the polish.</summary>
    Polish,
    Lasso,

    /// <summary>The default, without the check of the sign constraint.</summary>
    NoSignCheck,
}

/// <param name="First">Seconds for the first fit in a process.</param>
/// <param name="Warm">Seconds for the median warm fit.</param>
/// <param name="WarmCpu">Its seconds of CPU time, which other programs on the machine disturb less.</param>
/// <param name="PeakMegabytes">The first fit's peak, beyond the caller's data.</param>
/// <param name="Lambdas">The length of the path.</param>
/// <param name="Selected">The features of the chosen model.</param>
internal sealed record Timing(
    double First, double Warm, double WarmCpu, double PeakMegabytes, int Lambdas, int Selected);

/// <summary>A whole fit, from the IDataView to the transformer, timed in a process of its own.</summary>
/// <param name="Workload">The data.</param>
/// <param name="Kind">What to fit.</param>
/// <param name="WarmSeconds">Fits are repeated this long, and the later half counts as warm; 0 for one fit.</param>
/// <param name="Threads">On how many threads.</param>
internal sealed record TimedFit(Workload Workload, FitKind Kind, double WarmSeconds = 4, int Threads = 2)
{
    // Compiling is a small share of a longer fit, so its first counts as warm.
    private const double LongFitSeconds = 15;

    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public UniLassoReport Fit(IDataView data, double[]? lambdas = null)
    {
        UniLassoOptions options = Workload.Family switch
        {
            UniLassoFamily.Gaussian => new UniLassoRegressionTrainer.Options { LabelColumnName = "Y" },
            UniLassoFamily.Binomial => new UniLassoBinaryTrainer.Options { LabelColumnName = "Flag" },
            _ => new UniLassoSurvivalTrainer.Options { TimeColumnName = "Y", EventColumnName = "Flag" },
        };
        options.FoldColumnName = nameof(Example.Fold);
        options.ExampleWeightColumnName = Workload.IsWeighted ? nameof(Example.Weight) : null;
        (options.NumberOfThreads, options.Lambdas, options.Polish) = (Threads, lambdas, Kind == FitKind.Polish);
        options.CheckSignConstraint = Kind == FitKind.NoSignCheck ? false : null;
        if (Kind is not (FitKind.Default or FitKind.NoSignCheck))
        {
            options.EarlyStopping = false;
            options.CrossValidation = Kind is FitKind.BothStages or FitKind.Polish
                ? CrossValidationScheme.BothStages
                : CrossValidationScheme.SecondStage;
        }

        UniLassoMethod method = Kind == FitKind.Lasso ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso;
        return new MLContext(seed: 0).CreateUniLassoTrainer(method, options).Fit(data).GetUniLassoReport();
    }

    public Timing RunInNewProcess(long? heapLimit = null)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["job", JsonSerializer.Serialize(this)]);
        if (heapLimit is not null)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{heapLimit:X}";
        return JsonSerializer.Deserialize<Timing>(Child.Run(start))!;
    }

    public Timing Run()
    {
        IDataView data = Simulation.ToDataView(new Simulation(Workload).Rows(), Workload);
        var memory = new PeakMemory();
        List<double> times = [], cpuTimes = [];
        UniLassoReport report = Measure();
        double peak = memory.Megabytes();
        while (times[0] < LongFitSeconds && times.Skip(1).Sum() < WarmSeconds)
            Measure();
        return new Timing(times[0], Warm(times), Warm(cpuTimes), peak, report.Path.Count, report.Coefficients.Count);

        UniLassoReport Measure()
        {
            TimeSpan cpu = Environment.CpuUsage.TotalTime;
            long start = Stopwatch.GetTimestamp();
            UniLassoReport fitted = Fit(data);
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            cpuTimes.Add((Environment.CpuUsage.TotalTime - cpu).TotalSeconds);
            return fitted;
        }

        static double Warm(List<double> all) => all.Skip(all.Count / 2).Order().ElementAt((all.Count - 1) / 4);
    }
}

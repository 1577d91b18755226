using System.Diagnostics;
using System.Text.Json;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Seconds for the first fit in a process and the median warm one, and the first fit's peak beyond the caller's data.</summary>
internal sealed record Timing(double First, double Warm, double PeakMegabytes, int Lambdas, int Selected);

/// <summary>The whole default fit of a workload, from the IDataView to the transformer, timed in a process of its own.</summary>
/// <param name="Workload">What to fit.</param>
/// <param name="Threads">On how many threads.</param>
/// <param name="WarmSeconds">Fits are repeated for about this long, and the later half of them counts as warm; 0 for one fit.</param>
internal sealed record TimedFit(Workload Workload, int Threads, double WarmSeconds = 4)
{
    public static UniLassoReport Fit(Workload workload, IDataView data, int threads, double[]? lambdas = null)
    {
        var ml = new MLContext(seed: 0);
        IEstimator<ITransformer> trainer = workload.Family switch
        {
            UniLassoFamily.Gaussian => ml.Regression.Trainers.UniLasso(Configure(new UniLassoRegressionTrainer.Options { LabelColumnName = "Y" })),
            UniLassoFamily.Binomial =>
                ml.BinaryClassification.Trainers.UniLasso(Configure(new UniLassoBinaryTrainer.Options { LabelColumnName = "Flag" })),
            _ => ml.Survival().Trainers.UniLasso(Configure(new UniLassoSurvivalTrainer.Options { TimeColumnName = "Y", EventColumnName = "Flag" })),
        };
        return trainer.Fit(data).GetUniLassoReport();

        T Configure<T>(T options)
            where T : UniLassoOptions
        {
            (options.FoldColumnName, options.ExampleWeightColumnName) = (nameof(Example.Fold), workload.IsWeighted ? nameof(Example.Weight) : null);
            (options.NumberOfThreads, options.Lambdas) = (threads, lambdas);
            return options;
        }
    }

    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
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
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        using var process = Process.GetCurrentProcess();
        long before = process.WorkingSet64;
        ForgetPeak();

        UniLassoReport report = null!;
        List<double> times = [Seconds(() => report = Fit(Workload, data, Threads))];
        process.Refresh();
        double peak = (process.PeakWorkingSet64 - before) / 1e6;
        while (WarmSeconds > 0 && (times.Count < 2 || times.Sum() < WarmSeconds))
            times.Add(Seconds(() => Fit(Workload, data, Threads)));
        double[] warm = [.. times.Skip(times.Count / 2).Order()];
        return new Timing(times[0], warm[warm.Length / 2], peak, report.Path.Count, report.Coefficients.Count);
    }

    /// <summary>Elsewhere the peak may be that of making the data, which only overstates the fit's.</summary>
    private static void ForgetPeak()
    {
        if (OperatingSystem.IsLinux())
            File.WriteAllText("/proc/self/clear_refs", "5");
    }
}

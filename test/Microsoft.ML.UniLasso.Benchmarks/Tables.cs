using MathNet.Numerics.Statistics;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The benchmarks that print a Markdown table. Each returns false if a check on accuracy fails.</summary>
internal static class Tables
{
    private const double LargestExcess = 1e-6;

    /// <summary>Our fit against glmnet's second stage and ML.NET's own linear trainer.</summary>
    public static bool Speed(Workload[] workloads)
    {
        Header("Workload", "Rows × features", "glmnet", "2 threads", "Ratio", "First fit", "1 thread", "First fit", "λ fitted", "At glmnet's λ",
            "Objective excess", "Peak MB", "Allowed MB", "ML.NET");
        var ratios = new List<double>();
        bool isAccurate = true;
        foreach (Workload workload in workloads)
        {
            Timing two = new TimedFit(workload, 2).RunInNewProcess(), one = new TimedFit(workload, 1).RunInNewProcess();
            Example[] rows = [.. new Simulation(workload).Rows()];
            var stage = new SecondStage(workload, rows);
            using var glmnet = new Glmnet(workload, rows);
            GlmnetFit theirs = glmnet.FitSecondStage(stage.Columns);

            IDataView data = Simulation.ToDataView(rows, workload);
            double excess = stage.LargestExcess(theirs, TimedFit.Fit(workload, data, 2, theirs.Lambdas));
            double sameGrid = Enumerable.Range(0, 9).Min(_ => TimedFit.Seconds(() => TimedFit.Fit(workload, data, 2, theirs.Lambdas)));
            isAccurate &= excess <= LargestExcess;
            if (Workload.Standard.Contains(workload))
                ratios.Add(theirs.Seconds / two.Warm);
            Row(workload.Name, workload.Shape, Time(theirs.Seconds), Time(two.Warm), $"{theirs.Seconds / two.Warm:F1}×", Time(two.First),
                Time(one.Warm), Time(one.First),
                $"{two.Lambdas} / {theirs.Lambdas.Length}", $"{theirs.Seconds / sameGrid:F1}×", $"{excess:0.0e0}", $"{two.PeakMegabytes:F0}",
                $"{1.5 * workload.DenseMegabytes + 100:F0}", StockTrainer(workload, data));
        }

        Console.WriteLine($"\nGeometric mean over {ratios.Count} standard workload(s): {ratios.GeometricMean():F1}×");
        Console.WriteLine(isAccurate ? "No objective is more than 1e-6 above glmnet's." : "FAILED: an objective is more than 1e-6 above glmnet's.");
        return isAccurate;
    }

    /// <summary>Our fit alone, for tuning.</summary>
    public static bool Quick(Workload[] workloads)
    {
        Header("Workload", "Warm", "First fit", "Peak MB", "λ fitted", "Selected");
        foreach (Workload workload in workloads)
        {
            Timing timing = new TimedFit(workload, 2, workload.Pattern >= Pattern.Sparse ? 0 : 2).RunInNewProcess();
            Row(workload.Name, Time(timing.Warm), Time(timing.First), $"{timing.PeakMegabytes:F0}", $"{timing.Lambdas}", $"{timing.Selected}");
        }

        return true;
    }

    /// <summary>The cost of ten times the rows, and of ten times the features.</summary>
    public static bool Growth(Workload[] workloads)
    {
        Header("Workload", "Time", "Peak MB", "10× rows: time", "memory", "10× features: time", "memory");
        foreach (Workload workload in workloads)
        {
            Timing plain = Measure(workload);
            Timing taller = Measure(workload with { Rows = 10 * workload.Rows }), wider = Measure(workload with { Features = 10 * workload.Features });
            Row([workload.Name, Time(plain.Warm), $"{plain.PeakMegabytes:F0}", .. Ratios(taller, plain), .. Ratios(wider, plain)]);
        }

        return true;

        static Timing Measure(Workload sized) => new TimedFit(sized, 2, WarmSeconds: 8).RunInNewProcess();
        static string[] Ratios(Timing grown, Timing plain) => [$"{grown.Warm / plain.Warm:F1}×", $"{grown.PeakMegabytes / plain.PeakMegabytes:F1}×"];
    }

    /// <summary>Our first fit on sparse data against glmnet's ordinary sparse lasso, which is not run for survival.</summary>
    public static bool Sparse(Workload[] workloads)
    {
        Header("Workload", "Time", "Peak MB", "λ fitted", "Selected", "glmnet's lasso", "Ratio");
        foreach (Workload workload in workloads)
        {
            Timing timing = new TimedFit(workload, 2, WarmSeconds: 0).RunInNewProcess();
            using var glmnet = new Glmnet(workload, [.. new Simulation(workload).Rows()]);
            double? theirs = workload.Family == UniLassoFamily.Cox ? null : glmnet.TimeSparseLasso();
            Row(workload.Name, Time(timing.First), $"{timing.PeakMegabytes:F0}", $"{timing.Lambdas}", $"{timing.Selected}",
                theirs is null ? "" : Time(theirs.Value), theirs is null ? "" : $"{theirs / timing.First:F1}×");
        }

        return true;
    }

    /// <summary>A streamed fit in memory, and with the heap capped so that most of the columns go to files.</summary>
    public static bool OutOfCore(Workload workload)
    {
        Header("Managed heap", "Time", "Ratio", "λ fitted", "Selected");
        var job = new TimedFit(workload, 2, WarmSeconds: 0);
        Timing free = job.RunInNewProcess(), capped = job.RunInNewProcess(heapLimit: 1L << 30);
        foreach ((string name, Timing timing) in new[] { ("no cap", free), ("1 GB", capped) })
            Row(name, Time(timing.First), $"{timing.First / free.First:F2}×", $"{timing.Lambdas}", $"{timing.Selected}");
        return (free.Lambdas, free.Selected) == (capped.Lambdas, capped.Selected);
    }

    public static void Header(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static string Time(double seconds) => seconds < 1 ? $"{seconds * 1000:F0} ms" : $"{seconds:F1} s";

    private static string StockTrainer(Workload workload, IDataView data)
    {
        var ml = new MLContext(seed: 0);
        return workload.Family switch
        {
            UniLassoFamily.Gaussian => "SDCA " + Time(TimedFit.Seconds(() => ml.Regression.Trainers.Sdca("Y").Fit(ml.Data.Cache(data)))),
            UniLassoFamily.Binomial => "L-BFGS " + Time(
                TimedFit.Seconds(() => ml.BinaryClassification.Trainers.LbfgsLogisticRegression("Flag").Fit(ml.Data.Cache(data)))),
            _ => "none",
        };
    }
}

using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The benchmarks that print a Markdown table. Each returns false if a check on accuracy fails.</summary>
internal static class Tables
{
    private const double LargestExcess = 1e-6;

    /// <summary>Our lasso against the peers' on the same problem and the same two cores.</summary>
    public static bool Speed(Workload[] workloads)
    {
        Header("Workload", "Rows × features", "glmnet", "scikit-learn", "`Lasso`", "Ratio", "First fit", "Ratio",
            "λ fitted, ours / glmnet", "Objective excess");
        List<double> warmRatios = [], firstRatios = [];
        bool isAccurate = true;
        foreach (Workload workload in workloads)
        {
            var job = new TimedFit(workload, FitKind.Lasso);
            Timing ours = job.RunInNewProcess();
            Example[] rows = [.. new Simulation(workload).Rows()];
            using var peers = new Peers(workload, rows);
            GlmnetFit glmnet = peers.Glmnet();
            bool isGaussian = workload.Family == UniLassoFamily.Gaussian;
            double? scikit = isGaussian ? peers.ScikitLearn(glmnet.Seconds) : null;
            double fastest = scikit ?? glmnet.Seconds;

            UniLassoReport sameGrid = job.Fit(Simulation.ToDataView(rows, workload), glmnet.Lambdas);
            double excess = new LassoObjective(workload, rows).LargestExcess(glmnet, sameGrid);
            isAccurate &= excess <= LargestExcess;
            if (Workload.Standard.Contains(workload))
            {
                warmRatios.Add(fastest / ours.Warm);
                firstRatios.Add(fastest / ours.First);
            }

            Row(workload.Name, workload.Shape, Time(glmnet.Seconds),
                scikit is { } seconds ? Time(seconds) : isGaussian ? "slower" : "",
                Time(ours.Warm), Ratio(fastest, ours.Warm), Time(ours.First), Ratio(fastest, ours.First),
                $"{ours.Lambdas} / {glmnet.Lambdas.Length}", $"{excess:0.0e0}");
        }

        if (warmRatios.Count > 0)
        {
            Console.WriteLine($"\nGeometric mean over {warmRatios.Count} standard workload(s): " +
                $"{warmRatios.GeometricMean():F1}× warm, {firstRatios.GeometricMean():F1}× on a first fit");
        }

        Console.WriteLine($"{(isAccurate ? "No" : "FAILED: an")} objective is more than 1e-6 above glmnet's.");
        return isAccurate;
    }

    /// <summary>What uniLasso's options cost. The kinds take turns, and each one's fastest fit counts.</summary>
    public static bool Methods(Workload[] workloads)
    {
        const int LeastRounds = 3, LeastSeconds = 6;
        Header("Workload", "Default", "Its sign check", "`SecondStage`", "`BothStages`", "Ratio", "and the polish",
            "`Lasso`", "Polish / its parts");
        foreach (Workload workload in workloads)
        {
            IDataView data = Simulation.ToDataView(new Simulation(workload).Rows(), workload);
            bool isTall = workload.Rows > workload.Features;
            var best = Enum.GetValues<FitKind>().ToDictionary(kind => kind, _ => double.PositiveInfinity);
            FitKind[] kinds = [.. best.Keys.Where(kind => isTall || kind != FitKind.NoSignCheck)];
            var clock = Stopwatch.StartNew();
            for (int round = 0; round < LeastRounds || clock.Elapsed.TotalSeconds < LeastSeconds; round++)
            {
                foreach (FitKind kind in kinds)
                    best[kind] = Math.Min(best[kind], TimedFit.Seconds(() => new TimedFit(workload, kind).Fit(data)));
            }

            (double usual, double second) = (best[FitKind.Default], best[FitKind.SecondStage]);
            (double both, double polish) = (best[FitKind.BothStages], best[FitKind.Polish]);
            double lasso = best[FitKind.Lasso], signCheck = usual / best[FitKind.NoSignCheck] - 1;
            Row(workload.Name, Time(usual), isTall ? $"{signCheck:+0%;-0%}" : "", Time(second), Time(both),
                Ratio(both, second), Time(polish), Time(lasso), $"{polish / (both + lasso):F2}×");
        }

        return true;
    }

    /// <summary>Our fit alone, for tuning.</summary>
    public static bool Quick(Workload[] workloads, FitKind kind)
    {
        Header("Workload", "Warm", "Its CPU time", "First fit", "Peak MB", "λ fitted", "Selected");
        foreach (Workload workload in workloads)
        {
            Timing timing = new TimedFit(workload, kind, workload.Pattern >= Pattern.Sparse ? 0 : 4).RunInNewProcess();
            Row(workload.Name, Time(timing.Warm), Time(timing.WarmCpu), Time(timing.First),
                $"{timing.PeakMegabytes:F0}", $"{timing.Lambdas}", $"{timing.Selected}");
        }

        return true;
    }

    /// <summary>The cost of ten times the rows, and of ten times the features.</summary>
    public static bool Growth(Workload[] workloads, FitKind kind)
    {
        Header("Workload", "Time", "Peak MB", "10× rows: time", "memory", "10× features: time", "memory");
        foreach (Workload workload in workloads)
        {
            Timing plain = Measure(workload), taller = Measure(workload with { Rows = 10 * workload.Rows });
            Timing wider = Measure(workload with { Features = 10 * workload.Features });
            Row(workload.Name, Time(plain.Warm), $"{plain.PeakMegabytes:F0}",
                Ratio(taller.Warm, plain.Warm), Ratio(taller.PeakMegabytes, plain.PeakMegabytes),
                Ratio(wider.Warm, plain.Warm), Ratio(wider.PeakMegabytes, plain.PeakMegabytes));
        }

        return true;

        Timing Measure(Workload sized) => new TimedFit(sized, kind).RunInNewProcess();
    }

    /// <summary>Our first fit on sparse data against glmnet's sparse lasso, which is not run for survival.</summary>
    public static bool Sparse(Workload[] workloads, FitKind kind)
    {
        Header("Workload", "Time", "Peak MB", "λ fitted", "Selected", "glmnet's lasso", "Ratio");
        foreach (Workload workload in workloads)
        {
            Timing timing = new TimedFit(workload, kind, WarmSeconds: 0).RunInNewProcess();
            using var peers = new Peers(workload, [.. new Simulation(workload).Rows()]);
            double? theirs = workload.Family == UniLassoFamily.Cox ? null : peers.Glmnet().Seconds;
            Row(workload.Name, Time(timing.First), $"{timing.PeakMegabytes:F0}", $"{timing.Lambdas}",
                $"{timing.Selected}", theirs is null ? "" : Time(theirs.Value),
                theirs is null ? "" : Ratio(theirs.Value, timing.First));
        }

        return true;
    }

    /// <summary>A streamed fit in memory, and with the heap capped so that most of the columns go to files.</summary>
    public static bool OutOfCore(Workload workload, FitKind kind)
    {
        Header("Managed heap", "Time", "Ratio", "λ fitted", "Selected");
        var job = new TimedFit(workload, kind, WarmSeconds: 0);
        Timing free = job.RunInNewProcess(), capped = job.RunInNewProcess(heapLimit: 1L << 30);
        foreach ((string name, Timing timing) in new[] { ("no cap", free), ("1 GB", capped) })
            Row(name, Time(timing.First), Ratio(timing.First, free.First), $"{timing.Lambdas}", $"{timing.Selected}");
        return (free.Lambdas, free.Selected) == (capped.Lambdas, capped.Selected);
    }

    public static void Header(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double seconds) => seconds < 1 ? $"{seconds * 1000:F0} ms" : $"{seconds:F2} s";

    private static string Ratio(double value, double reference) => $"{value / reference:F1}×";
}

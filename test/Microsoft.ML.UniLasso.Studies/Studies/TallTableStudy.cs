namespace Microsoft.ML.UniLasso.Studies;

/// <summary>
/// What the sign constraint costs on ordinary regression tables, and whether a fit says so or mends it.
/// </summary>
internal static class TallTableStudy
{
    private const int Folds = 5;

    public static string[] Names { get; } =
    [
        "diamonds", "elevators", "sml", "winequality", "keggdirected", "stock", "skillcraft", "concrete", "energy",
        "parkinsons", "airfoil", "autompg", "pol",
    ];

    public static void Run(string folder)
    {
        Console.WriteLine(
            $"Test MSE over the lasso's, in {Folds} folds. The rest is on all rows (and in how many folds).");
        Console.WriteLine();
        Results.PrintTable(
            ["", "size", "uniLasso", "AutoPolish", "their features, and the lasso's", "warns", "polishes"],
            Names.AsParallel().AsOrdered().Select(name => Measure(name, CsvTable.PathOf(folder, name))));
    }

    private static string[] Measure(string name, string path)
    {
        Sample data = new CsvTable(path).ToRegression(name == "diamonds" ? "price" : "y");
        int[] order = [.. Enumerable.Range(0, data.Y.Length)];
        new MathNet.Numerics.Random.MersenneTwister(1, threadSafe: false).Shuffle(order);
        var folds = new List<UniLassoReport[]>();
        double[] errors = new double[3];
        for (int fold = 0; fold < Folds; fold++)
        {
            Sample test = data.Take([.. order.Where((_, i) => i % Folds == fold)]);
            folds.Add(Fit(data.Take([.. order.Where((_, i) => i % Folds != fold)])));
            for (int method = 0; method < errors.Length; method++)
                errors[method] += TestErrors.MeanSquared(test, test.Scores(folds[fold][method].Chosen()));
        }

        UniLassoReport[] all = Fit(data);
        string Often(Func<UniLassoReport[], bool> holds) => $"{(holds(all) ? "yes" : "no")} ({folds.Count(holds)})";
        return
        [
            name,
            $"{data.Y.Length:N0} × {data.X[0].Length}",
            $"{errors[0] / errors[2]:0.000}",
            $"{errors[1] / errors[2]:0.000}",
            string.Join(", ", all.Select(report => report.Coefficients.Count)),
            Often(fits => fits[0].Warns(UniLassoWarningKind.SignConstraintCostly)),
            Often(fits => fits[1].PolishDecision!.IsPolished),
        ];
    }

    private static UniLassoReport[] Fit(Sample rows) =>
        [rows.Fit(), rows.Fit(configure: options => options.AutoPolish = true), rows.Fit(UniLassoMethod.Lasso)];
}

using System.Diagnostics;
using System.Text.Json;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The benchmarks on simulated PLINK files, which are kept in a folder for the next run.</summary>
internal static class GenotypeTables
{
    public const string Usage =
        "genotypes FOLDER [write | stores | glmnet | biobank | biobank-lasso | biobank-folds]…";

    private const string Columns = "| Fit | Total | Loading | Reading rows | Stage 1 | KKT passes | CPU | Peak MB | "
        + "λ fitted | Selected | Most active | Held-out error |\n|---|---|---|---|---|---|---|---|---|---|---|---|";

    private static readonly UniLassoMethod[] s_methods = [UniLassoMethod.UniLasso, UniLassoMethod.Lasso];

    /// <summary>False if a part is unknown, or if two fits of one problem disagree.</summary>
    public static bool Run(string folder, string[] parts)
    {
        GenotypeFit Validated(UniLassoMethod method) => new(Large(folder), method) { UsesValidationSet = true };
        Console.WriteLine(Columns);
        return (parts.Length > 0 ? parts : ["stores", "glmnet", "biobank"]).All(part => part switch
        {
            "write" => Small(folder) != Large(folder),
            "stores" => s_methods.All(method => CompareStores(new GenotypeFit(Small(folder), method))),
            "glmnet" => CompareGlmnet(Small(folder)),
            "biobank" => Biobank(Validated(UniLassoMethod.UniLasso)),
            "biobank-lasso" => Biobank(Validated(UniLassoMethod.Lasso)),
            "biobank-folds" => Biobank(new GenotypeFit(Large(folder), UniLassoMethod.UniLasso)),
            _ => false,
        });
    }

    public static bool RunJob(string job)
    {
        Console.Write(JsonSerializer.Serialize(JsonSerializer.Deserialize<GenotypeFit>(job)!.Run()));
        return true;
    }

    public static string Small(string folder) => Files(folder, "small", 10_000, 50_000, causal: 100);

    public static string Medium(string folder) => Files(folder, "medium", 50_000, 100_000, causal: 250);

    public static string Large(string folder) => Files(folder, "biobank", 100_000, 200_000, causal: 500);

    /// <summary>The prefix of a simulated set, which is written unless the folder has it.</summary>
    private static string Files(string folder, string name, int samples, int variants, int causal)
    {
        string prefix = Path.Combine(Directory.CreateDirectory(folder).FullName, name);
        if (!File.Exists(prefix + ".covar"))
            new SimulatedBiobank(samples, variants, causal).Write(prefix);
        return prefix;
    }

    private static bool CompareStores(GenotypeFit fit)
    {
        GenotypeTiming packed = Time(fit), dense = Time(fit with { IsDense = true });
        Console.WriteLine($"| dense over packed | {dense.Total / packed.Total:F1}×, or "
            + $"{(dense.Total - dense.Reading) / (packed.Total - packed.Reading):F1}× without reading rows; "
            + $"{dense.PeakMegabytes / packed.PeakMegabytes:F1}× the memory |");
        return Agree(packed.HeldOutError, dense.HeldOutError);
    }

    private static bool CompareGlmnet(string prefix)
    {
        GenotypeTiming ours = Time(new GenotypeFit(prefix, UniLassoMethod.Lasso));
        string script = Path.Combine(AppContext.BaseDirectory, "Genotypes", "glmnet-genotypes.R");
        string[] path = [$"{GenotypeFit.Folds}", .. ours.Lambdas.Select(lambda => $"{lambda:R}")];
        double[] Glmnet(string matrix) => Array.ConvertAll(
            Child.Run(new ProcessStartInfo("Rscript", [script, prefix, matrix, .. path])).Split(' '), double.Parse);

        double[] sparse = Glmnet("sparse");
        Console.WriteLine($"| glmnet, sparse matrix, the same λ and folds on two workers | {sparse[0]:F1}, which is "
            + $"{sparse[0] / ours.Total:F1}× ours; held-out error {sparse[1]:F5} |");
        double fold = Glmnet("dense")[0], estimate = fold * (GenotypeFit.Folds + 1) / 2;
        Console.WriteLine($"| glmnet, dense matrix | {fold:F1} for one fold, so an estimated {estimate:F0} for all "
            + $"paths on two workers, which is {estimate / ours.Total:F1}× ours |");
        return Agree(ours.HeldOutError, sparse[1]);
    }

    private static bool Biobank(GenotypeFit fit)
    {
        double beyond = Time(fit).PeakMegabytes - new FileInfo(fit.Prefix + ".bed").Length / 1e6;
        Console.WriteLine($"| beyond the mapped file | {beyond:F0} MB |");
        return beyond <= 2000;
    }

    private static bool Agree(double error, double other) => Math.Abs(error - other) <= 1e-3 * error;

    private static GenotypeTiming Time(GenotypeFit fit)
    {
        GenotypeTiming found = fit.RunInNewProcess();
        string name = $"{Path.GetFileName(fit.Prefix)}, {fit.Method}, {(fit.IsDense ? "dense" : "packed")}, "
            + (fit.UsesValidationSet ? "validation set" : "ten folds");
        Console.WriteLine($"| {name} | {found.Total:F1} | {found.Loading:F1} | {found.Reading:F1} | "
            + $"{found.StageOne:F1} | {found.KktPasses:F1} in {found.KktPassCount} | {found.Processor:F1} | "
            + $"{found.PeakMegabytes:F0} | {found.Lambdas.Length} | {found.Selected} | {found.MostActive} | "
            + $"{found.HeldOutError:F5} |");
        return found;
    }
}

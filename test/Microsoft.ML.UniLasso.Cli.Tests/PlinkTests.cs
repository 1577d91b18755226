using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Genomics;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class PlinkTests : ToolTest
{
    private const string Files = "--plink @sim* --pheno @sim.pheno --covar @sim.covar";
    private const string Fit = $"fit {Files} --covariates age,sex,PC1,PC2 --out @model.zip";

    private readonly SimulatedBiobank _biobank = new(samples: 601, variants: 60, causalVariants: 4) { Chromosomes = 2 };

    public PlinkTests() => _biobank.Write(At("sim"));

    [Fact]
    public void AFitIsTheLibrarysAndWritesItsFiles()
    {
        JsonNode result = Json(Words($"{Fit} --label trait --maf 0.1 --score-file @weights --report @page.html"));

        var ml = new MLContext();
        PlinkData data = ml.Data.LoadFromPlink(At("sim*"), new PlinkOptions
        {
            PhenotypeFile = At("sim.pheno"),
            Phenotypes = ["trait"],
            CovariateFile = At("sim.covar"),
            Covariates = ["age", "sex", "PC1", "PC2"],
            MinimumAlleleFrequency = 0.1,
        });
        ITransformer model = ml.Regression.Trainers.UniLasso("trait").Fit(data);
        PolygenicScore.FromModel(model, data.Schema).Save(At("expected"));
        Assert.Equal(model.GetUniLassoReport().Coefficients.ToDictionary(c => c.Name, c => c.Value), Slopes(result));
        Assert.Equal(File.ReadAllText(At("expected")), File.ReadAllText(At("weights")));
        Assert.InRange((int)result["plink"]!["filteredVariants"]!, 1, 59);
        Assert.Equal(data.VariantCount, (int)result["plink"]!["variants"]!);
        Assert.Contains(File.ReadAllLines(At("weights"))[1].Split('\t')[0], File.ReadAllText(At("page.html")));
        Assert.Equal(result["fits"]!.ToJsonString(), Json("inspect", Model)["fits"]!.ToJsonString());
    }

    [Theory]
    [InlineData("--label trait --group FID", "regression", "prediction", "rSquared", 0.4)]
    [InlineData(
        "--label disease --validation validation", "binary", "prediction probability", "areaUnderRocCurve", 0.8)]
    [InlineData(
        "--time time --event event --strata disease --horizons 5",
        "survival", "score survival_5", "harrellConcordance", 0.6)]
    public void EachTaskFitsPredictsAndEvaluates(string flags, string task, string columns, string metric, double least)
    {
        Assert.Equal(task, (string)Json(Words($"{Fit} {flags}"))["task"]!);

        var rows = Rows(Succeed(Words($"predict @model.zip {Files}")).Output);
        JsonNode measured = Json(Words($"evaluate @model.zip {Files}"));

        Assert.Equal(["FID", "IID", "genetic_score", .. columns.Split(' ')], rows[0].Keys);
        Assert.Equal(Enumerable.Range(0, 601).Select(i => $"I{i}"), rows.Select(row => row["IID"]));
        Assert.DoesNotContain("", rows.SelectMany(row => row.Values));
        Assert.InRange((double)measured["metrics"]![metric]!, least, 0.97);
    }

    [Fact]
    public void ScoringFindsVariantsInAnyOrderAndNamesAnAbsentOne()
    {
        Succeed(Words($"{Fit} --label trait --score-file @weights"));
        double[] expected = GeneticScores(Succeed(Words($"predict @model.zip {Files}")));

        ToolResult reordered = Succeed(Words("predict @model.zip --plink @sim2 @sim1.bed @sim1.bim"));
        Assert.Equal(expected, GeneticScores(reordered));
        Assert.Contains("Only the genetic scores", reordered.Error);

        string id = File.ReadAllLines(At("weights"))[1].Split('\t')[0];
        Write(File.ReadAllText(At("sim1.bim")).Replace($"\t{id}\t", "\tother\t"), "sim1.bim");
        AssertWarns(Json(Words($"evaluate @model.zip {Files}")), "1 of the model's", id, "its mean");

        static double[] GeneticScores(ToolResult result) =>
            [.. Rows(result.Output).Select(row => Number(row["genetic_score"]))];
    }

    [Fact]
    public void SummaryStatisticsGuideTheFitAndAreCounted()
    {
        // The true effects, stated for the other allele.
        IEnumerable<string> lines = File.ReadLines(At("sim1.bim")).Concat(File.ReadLines(At("sim2.bim")))
            .Select(line => line.Split('\t')).Where(fields => _biobank.Effects.ContainsKey(fields[1]))
            .Select(fields =>
                FormattableString.Invariant($"{fields[1]} {fields[5]} {fields[4]} {-_biobank.Effects[fields[1]]}"));
        Write($"rsid effect_allele other_allele beta\nrs0 A G 1\n{string.Join('\n', lines)}", "gwas");

        JsonNode result = Json(Words($"{Fit} --label trait --sumstats @gwas"));

        JsonNode counts = result["plink"]!["summaryStatistics"]!;
        Assert.Equal((4, 4, 1), ((int)counts["matched"]!, (int)counts["swapped"]!, (int)counts["unknownId"]!));
        var variants = Slopes(result).Where(each => each.Key.StartsWith("rs", StringComparison.Ordinal)).ToArray();
        Assert.InRange(variants.Length, 3, 4);
        Assert.All(variants, each => Assert.Equal(_biobank.Effects[each.Key[..^2]], each.Value, 0.2));
        AssertWarns(result, "56 variants", "--sumstats");
    }

    [Fact]
    public void TheMissingCodeCanBeChangedAndTheModelRemembersIt()
    {
        Write("IID y\n" + string.Concat(Enumerable.Range(0, 600).Select(i => $"I{i} {i % 30 - 15}\n")), "y");
        const string Own = "--plink @sim1 --pheno @y";

        JsonNode plain = Json(Words($"fit {Own} --label y"));
        Succeed(Words($"fit {Own} --label y --missing NA --out @model.zip"));

        Assert.Equal((580, 21), ((int)plain["rows"]!, (int)plain["skippedRows"]!));
        Assert.Single(Strings(plain["warnings"]), warning => warning.Contains("-9 means missing"));
        Assert.Equal(600, (int)Json(Words($"evaluate @model.zip {Own}"))["rows"]!);
    }

    [Theory]
    [InlineData("fit x.csv --label y --maf 0.1", 2, "--maf goes only with --plink")]
    [InlineData($"fit x.csv {Files} --label trait", 2, "not both")]
    [InlineData($"{Fit} --label trait --ignore rs1", 2, "--ignore does not go with --plink")]
    [InlineData($"{Fit} --label trait --maf 0.6", 2, "from 0 to 0.5")]
    [InlineData($"{Fit} --label trait --weights trait", 2, "two flags")]
    [InlineData($"{Fit} --label trait --validation validation --folds 3", 2, "replaces the folds")]
    [InlineData($"{Fit} --label trait --score-file @sim2.bim", 2, "overwrite")]
    [InlineData($"{Fit} --label trait --score-file @model.zip", 2, "overwrite")]
    [InlineData($"{Fit} --label trait --validation time", 1, "--validation column 'time'")]
    [InlineData($"{Fit} --label trait --task binary", 1, "2 for a case")]
    [InlineData($"{Fit} --time time --event trait", 1, "--event column 'trait'")]
    [InlineData($"{Fit} --label height", 1, "no column 'height'")]
    [InlineData("fit --plink @none --label PHENO1", 1, "none.bed")]
    public void AMistakeIsNamed(string command, int code, string message)
    {
        Run(Words(command)).AssertFailed(code, message);
        Assert.False(File.Exists(Model));
    }

    [Fact]
    public void AModelTakesOnlyItsOwnKindOfInput()
    {
        Write("x,y\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{i % 7}.5,{i % 7 + i % 3}.5\n")));
        Succeed(Words("fit @data.csv --label y --out @table.zip"));
        Succeed(Words($"{Fit} --label trait"));

        Run(Words($"predict @table.zip {Files}")).AssertFailed(1, "not fitted to the genotypes");
        Run(Words("predict @model.zip @data.csv")).AssertFailed(1, "--plink");
        Run(Words("evaluate @model.zip --plink @sim* --pheno @sim.pheno")).AssertFailed(1, "'age'");
    }

    /// <summary>The arguments, in which @ marks a file of the test's folder.</summary>
    private string[] Words(string command) =>
        [.. command.Split(' ').Select(word => word[0] == '@' ? At(word[1..]) : word)];
}

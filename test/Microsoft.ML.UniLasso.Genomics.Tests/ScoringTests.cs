namespace Microsoft.ML.UniLasso.Genomics.Tests;

public sealed class ScoringTests : PlinkTest
{
    [Fact]
    public void ASavedModelFindsItsVariantsInAnyOrderWithEitherAllele()
    {
        (ITransformer model, PolygenicScore score) = FitSmall();
        double[] weights = [.. score.Variants.Select(variant => variant.Weight)];
        string other = WriteSet("b", "rs9 A G 111", "rs_3 a t 21.", "rs2 T C 012", "rs1 A G 201");

        PlinkData data = ML.Data.LoadFromPlink(other, new() { MatchTo = score });

        double[] expected =
        [
            2 * weights[0] + 2 * weights[1] + 2 * weights[2], weights[1] + weights[2], weights[0] + 0.75 * weights[2],
        ];
        double intercept = model.GetUniLassoReport().Intercept;
        Assert.Empty(data.Warnings);
        AssertClose(expected, score.Compute(data), 1e-12);
        AssertClose(expected, model.Transform(data).GetColumn<float>("Score").Select(value => value - intercept), 1e-5);
    }

    [Fact]
    public void AnAbsentVariantCountsAsItsTrainingMeanAndIsNamed()
    {
        (_, PolygenicScore score) = FitSmall();
        var options = new PlinkOptions { MatchTo = score };

        PlinkData data = ML.Data.LoadFromPlink(WriteSet("b", "rs1 0 G 0", "rs2 C G 1", "rs_3 A T 0"), options);

        Assert.Equal(["rs2"], data.AbsentVariants);
        Assert.Contains("1 of them are there with other alleles", data.Warnings.Single(), StringComparison.Ordinal);
        AssertClose([0.625 * score.Variants[1].Weight], score.Compute(data), 1e-12);
        AssertRefuses(
            () => ML.Data.LoadFromPlink(WriteSet("c", "rs1 A G 0"), options), "2 of the model's 3", "rs2, rs_3");
    }

    [Fact]
    public void ScoringUsesTheModelsCovariatesAndReadsOnlyItsVariants()
    {
        Simulate(samples: 400, variants: 60);
        PlinkData training = LoadSimulated();
        var model = ML.Regression.Trainers.UniLasso("trait").Fit(training);
        var score = PolygenicScore.FromModel(model, training.Schema);

        PlinkData data = ML.Data.LoadFromPlink(
            PathOf("sim"), new() { MatchTo = score, CovariateFile = PathOf("sim.covar") });

        Assert.InRange(score.Variants.Count, 1, 30);
        Assert.Equal(score.Variants.Count, data.Variants.Table.VariantCount);
        AssertClose(Scores(training), Scores(data), 1e-5);
        AssertClose(score.Compute(training), score.Compute(data), 1e-12);
        AssertRefuses(
            () => ML.Data.LoadFromPlink(PathOf("sim"), new() { MatchTo = score }), "'age', 'sex'", "covariate file");

        PlinkData bare = ML.Data.LoadFromPlink(PathOf("sim"), new() { MatchTo = score, Covariates = [] });
        Assert.Equal(["age", "sex", "PC1", "PC2"], score.Covariates);
        Assert.Equal(score.Compute(data), score.Compute(bare));
        Assert.All(Scores(bare), value => Assert.True(double.IsNaN(value)));

        IEnumerable<double> Scores(IDataView view) => [.. model.Transform(view).GetColumn<float>("Score")];
    }

    [Fact]
    public void WeightsOfNormalisedGenotypesAreNoScore()
    {
        Simulate(samples: 100, variants: 10);
        PlinkData data = LoadSimulated();
        ITransformer model = ML.Transforms.NormalizeMinMax("Features")
            .Append(ML.Regression.Trainers.Lasso("trait")).Fit(data);

        AssertRefuses(() => PolygenicScore.FromModel(model, data.Schema), "Let no step change 'Features'");
    }

    [Plink2Fact]
    public void Plink2ScoresWithOurFileAsWeDo()
    {
        Simulate(samples: 500, variants: 200);
        PlinkData data = LoadSimulated();
        var score = PolygenicScore.FromModel(ML.Regression.Trainers.UniLasso("trait").Fit(data), data.Schema);
        score.Save(PathOf("weights"));

        Plink2.Run(Folder, "--bfile sim --score weights header cols=scoresums --out s");

        Assert.InRange(score.Variants.Count, 3, 100);
        AssertClose(Plink2.Read(PathOf("s.sscore"))["SCORE1_SUM"].Select(Number), score.Compute(data), 2e-5);
    }

    [Plink2Fact]
    public void Plink2ScoresOtherSamplesWithSwappedAllelesAsWeDo()
    {
        Simulate(samples: 503, variants: 100);
        Write("first", string.Join('|', Enumerable.Range(0, 350).Select(i => $"F{i} I{i}")));
        Write("swap", string.Join('|', File.ReadLines(PathOf("sim.bim")).Where((_, k) => k % 2 == 0)));
        Plink2.Run(Folder, "--bfile sim --keep first --make-bed --freq --out a");
        Plink2.Run(Folder, "--bfile sim --remove first --ref-allele force swap 5 2 --make-bed --out b");
        PlinkData data = ML.Data.LoadFromPlink(PathOf("a"), new() { PhenotypeFile = PathOf("sim.pheno") });
        var score = PolygenicScore.FromModel(ML.Regression.Trainers.UniLasso("trait").Fit(data), data.Schema);
        score.Save(PathOf("weights"));

        Plink2.Run(Folder, "--bfile b --read-freq a.afreq --score weights header cols=scoresums --out s");

        PlinkData others = ML.Data.LoadFromPlink(PathOf("b"), new() { MatchTo = score });
        Assert.Equal(2, others.Variants.AreSwapped!.Distinct().Count());
        AssertClose(Plink2.Read(PathOf("s.sscore"))["SCORE1_SUM"].Select(Number), score.Compute(others), 2e-5);
    }

    /// <summary>A model of all three variants, as it comes back from model.zip.</summary>
    private (ITransformer, PolygenicScore) FitSmall()
    {
        string set = WriteSet("a", "rs1 A G 01201201", "rs2 C T 00112010", "rs_3 A T 10021101");
        string file = Write("p", "IID y|I0 1.2|I1 1|I2 3.1|I3 3|I4 4.2|I5 3|I6 1.1|I7 2");
        PlinkData data = ML.Data.LoadFromPlink(set, new() { PhenotypeFile = file });
        ITransformer fitted = ML.Regression.Trainers.Lasso(new UniLassoRegressionTrainer.Options
        {
            LabelColumnName = "y",
            Lambdas = [0.01],
            CrossValidation = CrossValidationScheme.None,
        }).Fit(data);
        ML.Model.Save(fitted, data.Schema, PathOf("model.zip"));

        ITransformer model = ML.Model.Load(PathOf("model.zip"), out DataViewSchema schema);
        return (model, PolygenicScore.FromModel(model, schema));
    }
}

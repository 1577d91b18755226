namespace Microsoft.ML.UniLasso.Genomics.Tests;

public sealed class GenotypeFileTests : PlinkTest
{
    [Fact]
    public void SlotsCountTheFirstAlleleAndMissingGenotypesAreTheMean()
    {
        PlinkData data = ML.Data.LoadFromPlink(WriteSet("a", "rs1 A G 20.11", "rs2 TC T 00002"));

        Assert.Equal(["rs1_A", "rs2_TC"], SlotNames(data));
        Assert.Equal([[2, 0], [0, 0], [1, 0], [1, 0], [1, 2]], Rows(data));
        Assert.Equal(["I0", "I1", "I2", "I3", "I4"], data.GetColumn<string>("IID"));
    }

    [Fact]
    public void APatternJoinsChromosomesInNumericOrder()
    {
        WriteSet("chr10", "rs10 A G 012");
        WriteSet("chr2", "rs2 C T 210");

        PlinkData data = ML.Data.LoadFromPlink(PathOf("chr*"));

        Assert.Equal(["rs2_C", "rs10_A"], SlotNames(data));
        Assert.Equal([[2, 0], [1, 1], [0, 2]], Rows(data));
        File.Delete(PathOf("chr2.bed"));
        AssertRefuses(() => ML.Data.LoadFromPlink(PathOf("chr*")), "chr2.bed");
    }

    [Theory]
    [InlineData("1 X XY", 0)]
    [InlineData("1 chrY MT", 2)]
    [InlineData("23 24 26", 2)]
    [InlineData("24 26 29", 0)]
    public void VariantsThatPlink2ScoresAsHaploidAreReported(string chromosomes, int count)
    {
        string set = WriteSet("a", "rs0 A G 012", "rs1 A G 012", "rs2 A G 012");
        Write("a.bim", string.Join('|', chromosomes.Split(' ').Select((name, k) => $"{name} rs{k} 0 1 A G")));

        IEnumerable<string> findings = ML.Data.LoadFromPlink(set).Warnings.Select(warning => warning.Split('.')[0]);

        Assert.Equal(count == 0 ? [] : [$"{count} variant(s) are on chromosome Y or MT"], findings);
    }

    [Fact]
    public void LoadingCanBeCancelled() => Assert.Throws<OperationCanceledException>(() => ML.Data.LoadFromPlink(
        WriteSet("a", "rs1 A G 012"), new() { CancellationToken = new CancellationToken(canceled: true) }));

    [Fact]
    public void FiltersKeepVariantsAtTheirLimits()
    {
        string set = WriteSet(
            "a", "rare A G 10000", "major A G 22222", "edge A G 22220", "gap A G 1.111", "gaps A G 1..11");

        PlinkData data = ML.Data.LoadFromPlink(set, new() { MinimumAlleleFrequency = 0.2, MaximumMissingRate = 0.2 });

        Assert.Equal(["edge_A", "gap_A"], SlotNames(data));
        Assert.Equal(3, data.FilteredVariantCount);
        AssertRefuses(
            () => ML.Data.LoadFromPlink(set, new() { MinimumAlleleFrequency = 0.5, MaximumMissingRate = 0 }), "Loosen");
    }

    [Theory]
    [InlineData(new byte[] { 0x6c, 0x1b, 1, 0, 0, 0 }, "truncated")]
    [InlineData(new byte[] { 0x6c }, "truncated")]
    [InlineData(new byte[] { 0x6c, 0x1b, 1, 0, 0, 0, 0, 0, 0 }, "counts disagree")]
    [InlineData(new byte[] { 0x6c, 0x1b, 0, 0, 0, 0, 0 }, "sample-major")]
    [InlineData(new byte[] { 0x6c, 0x1b, 0x10, 0, 0, 0, 0 }, "plink2 --pgen")]
    [InlineData(new byte[] { 0x1f, 0x8b, 8, 0, 0, 0, 0 }, "not a PLINK .bed file")]
    public void ADamagedBedFileIsRefused(byte[] content, string cause)
    {
        string set = WriteSet("a", "rs1 A G 20.11", "rs2 C T 00002");
        File.WriteAllBytes(set + ".bed", content);

        AssertRefuses(() => ML.Data.LoadFromPlink(set), "a.bed", cause);
    }

    [Fact]
    public void TooFewSamplesAreNoticedEvenWithinTheLastByte()
    {
        string set = WriteSet("a", "rs1 A G 20.110", "rs2 C T 000021");
        Write("a.fam", "F0 I0 0 0 0 1|F1 I1 0 0 0 1|F2 I2 0 0 0 1|F3 I3 0 0 0 1|F4 I4 0 0 0 1");

        AssertRefuses(() => ML.Data.LoadFromPlink(set), "a.bed", "more samples");
    }

    [Fact]
    public void PgenNamesTheCommandThatConvertsIt()
    {
        Write("b.pgen", "");

        AssertRefuses(() => ML.Data.LoadFromPlink(PathOf("b")), $"plink2 --pfile {PathOf("b")}", "--make-bed");
        AssertRefuses(() => ML.Data.LoadFromPlink(PathOf("b.pgen")), $"plink2 --pfile {PathOf("b")}");
    }

    [Fact]
    public void DuplicateIdsAndDifferentSamplesAreRefused()
    {
        string a = WriteSet("a", "rs1 A G 012"), b = WriteSet("b", "rs2 A G 012", "rs1 C T 012");
        AssertRefuses(() => ML.Data.LoadFromPlink([a, b]), "'rs1' is a duplicate", "variant 2 of", "--set-all-var-ids");

        Write("b.fam", "F0 I0 0 0 0 1|F2 I2 0 0 0 1|F1 I1 0 0 0 1");
        AssertRefuses(() => ML.Data.LoadFromPlink([a, b]), "same order", "sample 2");

        Write("a.fam", "F0 I0 0 0 0 1|F1 I1 0 0 0 1|F0 I0 0 0 0 1");
        AssertRefuses(() => ML.Data.LoadFromPlink(a), "Line 3", "duplicate sample id 'F0 I0'");
    }

    [Fact]
    public void AFileThatChangesAfterLoadingIsNotRead()
    {
        PlinkData data = ML.Data.LoadFromPlink(WriteSet("a", "rs1 A G 012", "rs2 A G 012"));
        WriteSet("a", "rs1 A G 012");

        AssertRefuses(() => Rows(data), "has changed");
    }

    [Fact]
    public void StockStepsAndTrainersReadTheView()
    {
        Simulate(samples: 600, variants: 40);
        DataOperationsCatalog.TrainTestData split = ML.Data.TrainTestSplit(LoadSimulated(), testFraction: 0.3);

        var model = ML.Transforms.NormalizeMeanVariance("Features", fixZero: false)
            .Append(ML.Regression.Trainers.LbfgsPoissonRegression("time")).Fit(split.TrainSet);

        Assert.Equal(split.TestSet.GetColumn<string>("IID").Count(),
            model.Transform(split.TestSet).GetColumn<float>("Score").Count(float.IsFinite));
    }

    [Plink2Fact]
    public void FilesOfPlink2ReadAsItsExportDoes()
    {
        Plink2.Run(Folder, "--dummy 301 50 0.1 acgt --seed 1 --make-bed --out d");
        Plink2.Run(Folder, "--bfile d --export A include-alt --maf 0.2 --geno 0.11 --out d");
        Dictionary<string, string[]> export = Plink2.Read(PathOf("d.raw"));

        PlinkData data = ML.Data.LoadFromPlink(
            PathOf("d"), new() { Phenotypes = ["PHENO1"], MinimumAlleleFrequency = 0.2, MaximumMissingRate = 0.11 });

        Assert.Equal(export["IID"], data.GetColumn<string>("IID"));
        Assert.Equal(export["PHENOTYPE"].Select(status => status == "2"), data.GetColumn<bool>("PHENO1"));
        string[] columns = [.. export.Keys.Skip(6)];
        Assert.InRange(columns.Length, 5, 45);

        // plink2 counts the other allele: its snp3_A(/T) is 2 less our snp3_T.
        Assert.Equal(columns.Select(name => $"{name[..^5]}{name[^2]}"), SlotNames(data));
        float[][] rows = Rows(data);
        for (int variant = 0; variant < columns.Length; variant++)
        {
            double?[] copies =
                [.. export[columns[variant]].Select(text => text == "NA" ? (double?)null : 2 - Number(text))];
            double mean = copies.Average()!.Value;
            AssertClose(copies.Select(value => value ?? mean), rows.Select(row => (double)row[variant]), 1e-6);
        }
    }
}

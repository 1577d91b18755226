using System.IO.Compression;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

public sealed class SummaryStatisticsTests : PlinkTest
{
    [Fact]
    public void SwappedAllelesFlipTheSignAndTheRestIsCounted()
    {
        SummaryStatistics found = Load(Write("s", "#CHROM ID REF ALT A1 TEST BETA"
            + "|1 rs1 G A A ADD 0.5|1 rs1 G A A age 9|1 rs2 T C T ADD 0.25|1 rs3 C A A ADD 1|1 rs9 G A A ADD 1"
            + "|1 rs4 G A A ADD NA|1 rs5 G A A ADD 1|1 rs5 G A A ADD 2"));

        Assert.Equal(["rs1_A", "rs2_C"], found.Scores.Names);
        Assert.Equal([0.5, -0.25], found.Scores.Slopes);
        Assert.Equal((2, 1, 1), (found.MatchedCount, found.SwappedCount, found.UnknownIdCount));
        Assert.Equal((1, 1, 1), (found.AlleleMismatchCount, found.MissingEffectCount, found.ConflictingCount));
    }

    [Fact]
    public void TheCatalogsRatiosBecomeLogarithms()
    {
        using (var writer = new StreamWriter(new GZipStream(File.Create(PathOf("s.gz")), CompressionMode.Compress)))
        {
            writer.Write("chromosome\teffect_allele\tother_allele\todds_ratio\tvariant_id\trsid\n"
                + "1\tg\ta\t2\t1_1_G_A\trs1\n1\tC\tT\t4\trs2\t#NA\n1\tA\tG\t#NA\t1_3_G_A\trs3\n");
        }

        AssertClose([-Math.Log(2), Math.Log(4)], Load(PathOf("s.gz")).Scores.Slopes, 1e-15);
    }

    [Theory]
    [InlineData("rsid effect_allele p_value|rs1 A 0.1", "no column for the effect (")]
    [InlineData("rsid beta|rs1 0.1", "effect allele")]
    [InlineData("rsid effect_allele beta|1:1 A 0.1", "such as 'rs1'")]
    [InlineData("rsid effect_allele beta|rs1 A 0,1", "Line 2")]
    [InlineData("rsid effect_allele odds_ratio|rs1 A -0.1", "logarithm")]
    public void AnUnusableFileIsRefused(string file, string cause) =>
        AssertRefuses(() => Load(Write("s", file)), cause);

    private SummaryStatistics Load(string path) => SummaryStatistics.Load(path, ML.Data.LoadFromPlink(
        WriteSet("a", "rs1 A G 012", "rs2 C T 012", "rs3 A G 012", "rs4 A G 012", "rs5 A G 012")));
}

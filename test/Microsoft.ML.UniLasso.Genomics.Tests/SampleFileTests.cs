namespace Microsoft.ML.UniLasso.Genomics.Tests;

public sealed class SampleFileTests : PlinkTest
{
    [Theory]
    [InlineData("#FID IID y|F3 I3 4.5|F0 I0 1.5|F9 I9 7|F1 I1 -9|F2 I2 NA", "y")]
    [InlineData("FID\tIID\ty|F3\tI3\t4.5|F1\tI1\t|F0\tI0\t1.5", "y")]
    [InlineData("## made by hand|#IID  y||I3   4.5|I0 1.5|I2 nan", "y")]
    [InlineData("IID,SID,y\r|I3,0,4.5\r|I0,0,1.5\r|I1,0,\r", "y")]
    [InlineData("\"FID\" \"IID\" \"body mass\"|\"F3\" \"I3\" 4.5|\"F0\" \"I0\" 15e-1", "body mass")]
    [InlineData("F3 I3 4.5|F0 I0 1.5|F1 I1 -9.0", "PHENO1")]
    public void PhenotypesAreJoinedById(string file, string column)
    {
        PlinkData data = Load(file);

        Assert.Equal(["I0", "I3"], data.GetColumn<string>("IID"));
        Assert.Equal([1.5f, 4.5f], data.GetColumn<float>(column));
        Assert.Equal([[0], [1]], Rows(data));
        Assert.Contains("Left out 2 of 4 samples", Assert.Single(data.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1|I1 2|I2 2|I3 -9")]
    [InlineData("1|I1 2|I2 2|I3 0")]
    [InlineData("0|I1 1|I2 1|I3 NA")]
    [InlineData("FALSE|I1 TRUE|I2 true")]
    public void StatusIsTrueForCases(string values) =>
        Assert.Equal([false, true, true], Load($"IID y|I0 {values}").GetColumn<bool>("y"));

    [Fact]
    public void ValuesThatPlinkTakesAsMissingAreReportedAndCanBeKept()
    {
        const string Counts = "IID y|I0 0|I1 1|I2 2|I3 0", Changes = "IID y|I0 -12|I1 -9|I2 2|I3 0";

        Assert.Contains("2 sample(s) with 0 are missing", Load(Counts).Warnings[0], StringComparison.Ordinal);
        Assert.Equal([0, 1, 2, 0], Load(Counts, new() { QuantitativePhenotypes = ["y"] }).GetColumn<float>("y"));
        Assert.Contains("-9 means missing", Load(Changes).Warnings[0], StringComparison.Ordinal);
        Assert.Equal([-12, -9, 2, 0], Load(Changes, new() { MissingValue = null }).GetColumn<float>("y"));
    }

    [Fact]
    public void CovariatesComeFirstAndCategoriesAreOneHot()
    {
        string file = Write("c", "IID y age site|I0 1.5 50 York|I1 2.5 60 Leeds|I2 3.5 0 York|I3 1 -9 Hull");

        PlinkData data = ML.Data.LoadFromPlink(
            WriteSet("a", "rs1 A G 0121"), new() { PhenotypeFile = file, Phenotypes = ["y"], CovariateFile = file });

        Assert.Equal(["age", "site=Leeds", "rs1_A"], SlotNames(data));
        Assert.Equal([[50, 0, 0], [60, 1, 1], [0, 0, 2]], Rows(data));
    }

    [Fact]
    public void AStatusOfOnesAndTwoSpellingsOfACategoryAreReported()
    {
        PlinkData data = Load("IID y site|I0 1 York|I1 1 YORK|I2 1 York|I3 1 York", new() { Covariates = ["site"] });

        Assert.Contains("only the value 1", data.Warnings[0], StringComparison.Ordinal);
        Assert.Contains("'YORK' and 'York'", data.Warnings[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("FID IID y|I0 I0 1.5", "no samples in common")]
    [InlineData("IID y|I0 1.5|I1 2|I0 3", "Line 4", "duplicate sample id 'I0'")]
    [InlineData("IID y|I0 1.5|I1 tall", "line 2", "'tall' on line 3")]
    [InlineData("IID y|I0 1,5|I1 2,5", "Line 2", "decimal point")]
    [InlineData("IID y z|I0 1.5 1|I1 2.5", "Line 3", "2 field(s)")]
    [InlineData("IID y z|I0 1.5 3|I1 2.5 NA", "missing for different samples")]
    [InlineData("IID y|I0 NA", "No sample has")]
    [InlineData("eid sex y|I0 1 1.5", "FID and IID")]
    [InlineData("IID y y|I0 1.5 2.5", "several columns named 'y'")]
    public void AnUnclearFileIsRefused(string file, params string[] words) => AssertRefuses(() => Load(file), words);

    [Fact]
    public void AnUnknownColumnListsTheOthers() =>
        AssertRefuses(() => Load("IID y z|I0 1 2", new() { Phenotypes = ["Y"] }), "no column 'Y'", "'y', 'z'");

    private PlinkData Load(string phenotypes, PlinkOptions? options = null)
    {
        options ??= new PlinkOptions();
        options.PhenotypeFile = Write("p", phenotypes);
        return ML.Data.LoadFromPlink(WriteSet("a", "rs1 A G 0121"), options);
    }
}

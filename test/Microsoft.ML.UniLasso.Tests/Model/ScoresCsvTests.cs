using System.Text;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class ScoresCsvTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string CsvPath => _folder.File("scores.csv");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AnyNamesAndNumbersComeBackExactly()
    {
        string[] pieces = ["a", "é", "😀", "\ud83d", "\ude00", ",", ";", "\"", "'", "=", "+", "-", "@", " ", "\u00a0", "\u2028", "\t", "\r",
            "\n", "\0", "\\", "\\u0041", "|", "#", "slope"];
        var random = new Random(1);
        string[] names = [.. Enumerable.Range(0, 3000).Select(_ => string.Concat(random.GetItems(pieces, random.Next(1, 5)))).Distinct()];
        double[] Numbers() => [.. names.Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-320, 308)))];
        var scores = ExternalScores.FromNames(names, Numbers(), Numbers());

        scores.Save(CsvPath);
        var loaded = ExternalScores.Load(CsvPath);

        Assert.Equal(scores.Names, loaded.Names, StringComparer.Ordinal);
        Assert.Equal(scores.Slopes, loaded.Slopes);
        Assert.Equal(scores.Intercepts, loaded.Intercepts);
        Assert.All(File.ReadLines(CsvPath), line => Assert.DoesNotMatch("^\"?\\s*[-=+@]", line));
    }

    [Fact]
    public void ScoresByPositionComeBackInOrder()
    {
        ExternalScores.FromIndices([1.234, -2]).Save(CsvPath);

        Assert.Equal("index,slope\n0,1.234\n1,-2\n", File.ReadAllText(CsvPath));
        Assert.Equal([1.234, -2], ExternalScores.Load(CsvPath).Slopes);
        Assert.Equal([5, 6, 7], Load("index,slope\n2,7\n0,5\n1,6").Slopes);
        Assert.Null(Load("index,slope\n0,7").Names);
    }

    [Theory]
    [InlineData("feature,slope\r\ngröße,0.5\r\n'b,-2\r\n", "utf-8")]
    [InlineData("\ufefffeature,slope\ngröße,0.5\n'b,-2", "utf-8")]
    [InlineData("\ufefffeature\tslope\ngröße\t0.5\n'b\t-2", "utf-16")]
    [InlineData("feature\tslope\rgröße\t0.5\r'b\t-2", "utf-16BE")]
    [InlineData("sep=;\nFeature;Slope;Intercept\ngröße;0,5;\n;;\n'b;-2;\n", "latin1")]
    [InlineData("Site \"A\n\n Slope , note, FEATURE\n\"0,5\", x, größe \n\n\u22122E0,,'b", "utf-8")]
    [InlineData("\"\",\"feature\",\"slope\"\n\"1\",\"größe\",0.5\n\"2\",\"'b\",-2", "utf-8")]
    public void ReadsFilesAsPeopleSaveThem(string text, string encoding)
    {
        ExternalScores scores = Load(text, encoding);

        Assert.Equal(["größe", "'b"], scores.Names!);
        Assert.Equal([0.5, -2], scores.Slopes);
        Assert.Null(scores.Intercepts);
    }

    [Theory]
    [InlineData("", "no header line")]
    [InlineData("a,1\nb,2", "no header line")]
    [InlineData("title\nfeature,slope\n", "line 2: there are no scores")]
    [InlineData("feature,slope,slope\na,1,2", "line 1: there are several columns 'slope'")]
    [InlineData("feature,slope\na,1\n\n\nb,NaN", "line 5: the slope 'NaN'")]
    [InlineData("feature,slope,intercept\na,1,1\nb,1", "line 3: the intercept ''")]
    [InlineData("feature,slope\na,0,5", "line 2: there are more cells")]
    [InlineData("feature;slope\na;0,5\nb;0.5", "line 3: the slope '0.5'")]
    [InlineData("feature;slope\na;2\nb;1.234", "line 3: '1.234' could have decimals or grouped thousands")]
    [InlineData("feature,slope\na,1\n\"b,2\nc,3", "line 3: a quotation mark")]
    [InlineData("feature,slope\na,1\n,2", "line 3: the feature has no name")]
    [InlineData("feature,slope\na,1\nb,2\na,3", "line 4: 'a' already has a score on line 2")]
    [InlineData("index,slope\n1,1\n2,2", "line 3: the index '2' is not one of 0 to 1")]
    [InlineData("feature,slope\nÃ©,1\né,2", "line 3: this line is not UTF-8")]
    public void AMistakeIsNamedWithItsLine(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Load(text, "latin1")).Message);

    [Fact]
    public void SavingReplacesAFileAndAFailureLeavesNothingBehind()
    {
        var scores = ExternalScores.FromIndices([1]);
        File.WriteAllText(CsvPath, "an older and longer file than the new one");
        Directory.CreateDirectory(_folder.File("taken"));

        scores.Save(CsvPath);

        Assert.NotNull(Record.Exception(() => scores.Save(_folder.File("taken"))));
        Assert.Equal([CsvPath], Directory.GetFiles(_folder.Path));
        Assert.Equal([1], ExternalScores.Load(CsvPath).Slopes);
    }

    [Fact]
    public void SavingKeepsAPrivateFilePrivateAndWritesThroughALink()
    {
        if (OperatingSystem.IsWindows())
            return;
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.WriteAllText(CsvPath, "old");
        File.SetUnixFileMode(CsvPath, Private);
        string link = File.CreateSymbolicLink(_folder.File("link.csv"), CsvPath).FullName;

        ExternalScores.FromIndices([3]).Save(link);

        Assert.Equal(CsvPath, new FileInfo(link).LinkTarget);
        Assert.Equal(Private, File.GetUnixFileMode(CsvPath));
        Assert.Equal([3], ExternalScores.Load(CsvPath).Slopes);
    }

    private ExternalScores Load(string text, string encoding = "utf-8")
    {
        File.WriteAllBytes(CsvPath, Encoding.GetEncoding(encoding).GetBytes(text));
        return ExternalScores.Load(CsvPath);
    }
}

using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class ReadingTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;
    private static readonly Sheet Commas = Houses.Map(cell => cell.Replace('.', ','));
    private static readonly string Clean = Houses.Text();

    private static readonly Dictionary<string, byte[]> SameTable = new()
    {
        ["semicolons"] = Utf8(Houses.Text(";")),
        ["tabs"] = Utf8(Houses.Text("\t")),
        ["pipes"] = Utf8(Houses.Text("|")),
        ["decimal commas"] = Utf8(Commas.Text(";")),
        ["quoted decimal commas"] = Utf8(Commas.Map(cell => $"\"{cell}\"").Text()),
        ["thousands points"] = Utf8(Commas.Set("price", (_, price) => price.Insert(1, ".")).Text(";")),
        ["thousands commas"] = Utf8(Houses.Set("price", (_, price) => $"\"{price.Insert(1, ",")}\"").Text()),
        ["thousands spaces"] = Utf8(Houses.Set("price", (_, price) => price.Insert(1, "\u00A0")).Text()),
        ["byte-order mark"] = Utf8("\uFEFF" + Clean),
        ["UTF-16"] = Encoding.Unicode.GetBytes("\uFEFF" + Houses.Text("\t", "\r\n")),
        ["UTF-16, big-endian"] = Encoding.BigEndianUnicode.GetBytes("\uFEFF" + Clean),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes(Clean),
        ["Windows-1252"] = Encoding.Latin1.GetBytes(Clean),
        ["separate accents"] = Utf8(Houses.Set("town", 3, "Zu\u0308rich").Text()),
        ["CRLF"] = Utf8(Houses.Text(newLine: "\r\n")),
        ["CR"] = Utf8(Houses.Text(newLine: "\r")),
        ["no last line end"] = Utf8(Clean.TrimEnd()),
        ["spaces around quotes"] = Utf8(Houses.Map(cell => $" \"{cell}\" ").Text()),
        ["blank lines"] = Utf8("\n" + Houses.Text(newLine: "\n  \n") + ",,,,\n"),
        ["title"] = Utf8("Houses, by price\n\n" + Clean),
        ["padded title"] = Utf8("price;;;;\nExported;today;;;\n;;;;\n" + Commas.Text(";")),
        ["sep line"] = Utf8("sep=;\n" + Houses.Text(";")),
        ["label in capitals"] = Utf8(Clean.Replace("price", " PRICE ", StringComparison.Ordinal)),
        ["NA"] = Utf8(Houses.Set("age", 5, "NA").Text()),
        ["question mark"] = Utf8(Houses.Set("age", 5, "?").Text()),
        ["delimiter after every line"] = Utf8(Houses.Text(newLine: ",\n")),
        ["delimiter after every row"] = Utf8(Houses.Text(newLine: ",\n").Replace("price,", "price", StringComparison.Ordinal)),
        ["row names"] = Utf8(WithRowNames("\"\",")),
        ["row names without a header cell"] = Utf8(WithRowNames("")),
        ["gzip"] = Gzip(Clean),
        ["runs of spaces"] = Utf8(Houses.Set("age", 5, "NA").Text("   ", " \n ")),
        ["spaces, and a comment sign"] = Utf8("# " + Houses.Set("age", 5, "NA").Map(cell => $"\"{cell}\"").Text(" ")),
        ["a comment sign before the label"] = Utf8("#" + Houses.Select("price", "area", "age", "town", "noise").Text()),
        ["units"] = Utf8(Houses.Set("area", (_, area) => area + " m2").Set("noise", (_, noise) => noise + "%").Text()),
        ["dollars"] = Utf8(Houses.Set("price", (_, price) => $"\"${price.Insert(1, ",")}\"").Text()),
        ["euros"] = Utf8(Commas.Set("price", (_, price) => $"{price.Insert(1, ".")},00 €").Text(";")),
        ["a spreadsheet's error"] = Utf8(Houses.Set("age", 5, "#DIV/0!").Text()),
        ["footnotes"] = Utf8(Clean + "\nSource: the land registry\n* provisional,,,,\n"),
        ["the header again"] = Utf8(Houses.WithoutLines([.. Enumerable.Range(22, 20)]).Text()
            + Houses.WithoutLines([.. Enumerable.Range(2, 20)]).Text()),
    };

    private static readonly Dictionary<string, (byte[] File, string[] Message)> Refused = new()
    {
        ["stray word"] = (Utf8(Houses.Set("area", 30, "big").Text()), ["line 30, column 'area': 'big'", "--missing"]),
        ["stray word below a title and a two-line cell"] =
            (Utf8("Houses\n\n" + Houses.Set("town", 2, "\"Be\nrn\"").Set("area", 30, "big").Text()), ["line 33, column 'area'"]),
        ["stray word in the label"] = (Utf8(Houses.Set("price", 9, "sold").Text()), ["line 9, column 'price': 'sold'"]),
        ["infinity"] = (Utf8(Houses.Set("area", 4, "Infinity").Text()), ["line 4, column 'area'"]),
        ["beyond a float"] = (Utf8(Houses.Set("area", 4, "1e39").Text()), ["line 4, column 'area'"]),
        ["two units"] = (
            Utf8(Houses.Set("area", (line, area) => area + (line == 9 ? " m" : " ft")).Text()),
            ["line 9, column 'area'", "one unit"]),
        ["two currencies in the label"] = (
            Utf8(Houses.Set("price", (line, price) => (line == 9 ? "£" : "$") + price).Text()),
            ["line 9, column 'price'", "one unit"]),
        ["a fraction among percentages"] = (
            Utf8(Houses.Set("area", (line, area) => line == 9 ? "0.5" : area + "%").Text()),
            ["line 9, column 'area'", "one unit"]),
        ["a note between rows"] = (Utf8(Clean + "see above\n1.5,1,Bern,1,1\n"), ["line 42", "1 cell"]),
        ["two decimal marks"] = (Utf8(Houses.Set("area", 7, "80,5").Text(";")), ["line 7, column 'area'", "decimal comma"]),
        ["decimals or thousands"] =
            (Utf8(Houses.Select("age", "price").Set("price", (_, price) => price.Insert(1, ".")).Text(";")), ["line 2, column 'price'", "--decimal"]),
        ["short row"] = (Utf8(Clean + "Total,12\n"), ["line 42", "2 cells"]),
        ["long row"] = (Utf8(Houses.Set("town", 6, "Bern, BE").Text()), ["line 6", "6 cells"]),
        ["a quote that is not doubled"] = (Utf8(Houses.Set("town", 6, "\"B\"ern, BE\"").Text()), ["line 6", "quote"]),
        ["same name twice"] = (Utf8(Clean.Replace("noise", "age", StringComparison.Ordinal)), ["columns 2 and 4", "'age'"]),
        ["no such label"] = (Utf8(Clean.Replace("price", "prices", StringComparison.Ordinal)), ["no column 'price'", "Did you mean 'prices'?"]),
        ["a class named in place of the label"] =
            (Utf8(Houses.Graded("cheap", "price").Text().Replace("noise,price", "noise,grade", StringComparison.Ordinal)), ["no column 'price'", "(line 1)"]),
        ["unquoted decimal commas"] = (Utf8("area,price\n85,5,3000\n70,5,2500\n"), ["line 2", "3 cells"]),
        ["two encodings"] = ([.. Utf8(Clean), .. Encoding.Latin1.GetBytes("50.5,3,Genève,0.5,3000\n")], ["line 42", "--encoding"]),
        ["workbook"] = ([0x50, 0x4B, 3, 4, 20, 0], ["Save the table as CSV"]),
        ["header only"] = (Utf8("area,price\n"), ["no rows"]),
        ["empty"] = ([], ["is empty"]),
    };

    public static TheoryData<string> SameTableNames => [.. SameTable.Keys];

    public static TheoryData<string> RefusedNames => [.. Refused.Keys];

    [Theory]
    [MemberData(nameof(SameTableNames))]
    public void AFileAsPeopleSaveItGivesTheCleanFilesModel(string variant)
    {
        File.WriteAllBytes(At("variant.csv"), SameTable[variant]);

        Assert.Equal(Fit(Write(Clean)), Fit(At("variant.csv")));
    }

    [Theory]
    [MemberData(nameof(RefusedNames))]
    public void WhatIsWrongOrAmbiguousIsRefusedWithItsPlace(string variant)
    {
        File.WriteAllBytes(At("variant.csv"), Refused[variant].File);

        Run("fit", At("variant.csv"), "--label", "price").AssertFailed(1, Refused[variant].Message);
    }

    [Fact]
    public void TheRemediesThatMessagesNameWork()
    {
        var thousands = Houses.Select("age", "price").Set("price", (_, price) => price.Insert(1, "."));
        Assert.Equal(Fit(Write(Houses.Select("age", "price").Text())), Fit(Write(thousands.Text(";")), "--decimal", "comma"));
        Assert.Equal(Fit(Write(Clean)), Fit(Write(Houses.Set("age", 5, "-999").Text()), "--missing", "-999"));

        string cyrillic = Clean.Replace("Zürich", "Тверь", StringComparison.Ordinal);
        File.WriteAllBytes(At("1251.csv"), CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(cyrillic));
        Assert.Contains("--encoding", Succeed("fit", At("1251.csv"), "--label", "price").Error);
        Assert.Equal(Fit(Write(cyrillic)), Fit(At("1251.csv"), "--encoding", "windows-1251"));
    }

    [Fact]
    public void AStrayWordIsFoundFarBelowTheFirstRows()
    {
        string rows = string.Concat(Enumerable.Range(0, 5000).Select(i => $"{i % 7},{i % 90}\n"));

        Run("fit", Write($"x,y\n{rows}seven,3\n"), "--label", "y").AssertFailed(1, "line 5002, column 'x': 'seven'");
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void OutputDoesNotDependOnTheCulture(string culture)
    {
        string data = Write(Clean.ToUpperInvariant());
        string Outputs() => Succeed("fit", data, "--label", "price", "--out", Model).Output + Succeed("predict", Model, data).Output;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string expected = Outputs();

        CultureInfo.CurrentCulture = new CultureInfo(culture);

        Assert.Equal(expected, Outputs());
        Assert.Matches(new Regex(@"-\d+\.\d+"), expected);
    }

    [Theory]
    [InlineData("1.5", 1.5, null)]
    [InlineData("1,5", null, 1.5)]
    [InlineData("1.234", 1.234, 1234.0)]
    [InlineData("0.234", 0.234, null)]
    [InlineData("1234.567", 1234.567, null)]
    [InlineData("-1,234,567.5", -1234567.5, null)]
    [InlineData("1 234,5", null, 1234.5)]
    [InlineData("1'234.5", 1234.5, null)]
    [InlineData("\u22122,5E-1", null, -0.25)]
    [InlineData("12,34,567.5", 1234567.5, null)]
    [InlineData("1,23,4", null, null)]
    [InlineData("1.2.2024", null, null)]
    [InlineData("(12)", null, null)]
    public void NumbersAreReadUnderEachDecimalMark(string text, double? withPoint, double? withComma)
    {
        Assert.Equal(withPoint, Numbers.TryParse(text, '.', out double first) ? first : null);
        Assert.Equal(withComma, Numbers.TryParse(text, ',', out double second) ? second : null);
    }

    internal static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Utf8(text));
        return packed.ToArray();
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string WithRowNames(string corner) =>
        string.Concat(Houses.Lines.Select((line, i) => (i == 0 ? corner : $"\"{i}\",") + string.Join(',', line) + "\n"));

    private static string Fit(string path, params string[] flags)
    {
        var result = Json(["fit", path, "--label", "price", .. flags]);
        Assert.NotEmpty(Coefficients(result["fits"]![0]));
        return $"{result["rows"]} {result["fits"]}";
    }
}

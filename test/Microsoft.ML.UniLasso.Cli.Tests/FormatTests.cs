using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using ClosedXML.Excel;
using Microsoft.ML.UniLasso.Cli.Commands;
using Parquet.Serialization;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Workbooks, Parquet, files that are neither, and the limits.</summary>
public sealed class FormatTests : ToolTest
{
    private static readonly House[] Houses = [.. Sheet.Houses.Lines[1..].Select((cells, i) => new House
    {
        Area = Number(cells[0]),
        Age = cells[1] == "" ? null : (int)Number(cells[1]),
        Town = i % 9 == 0 ? null : cells[2],
        Sold = new DateTime(2024, 1, 1).AddDays(i * 7 % 40),
        Garden = i % 4 == 0,
        Price = (decimal)(Number(cells[4]) + (30 * (i * 7 % 40)) + (i % 4 == 0 ? 600 : 0)),
    })];

    [Fact]
    public async Task OneTableGivesOneModelInEveryFormat()
    {
        string csv = Write("Area,Age,Town,Sold,Garden,Price\n" + string.Concat(Houses.Select(house => FormattableString.Invariant(
            $"{house.Area},{house.Age},{house.Town},{house.Sold:yyyy-MM-dd},{(house.Garden ? "true" : "false")},{house.Price}\n"))));
        string workbook = Workbook(book =>
        {
            book.AddWorksheet("Notes").Cell(1, 1).InsertData(new[] { "About", "these houses" });
            IXLWorksheet sheet = book.AddWorksheet("Houses");
            sheet.Cell(1, 1).Value = "Houses sold in 2024";
            sheet.Cell(3, 2).InsertTable(Houses, createTable: false);
            sheet.Cell(7, 3).Value = XLError.DivisionByZero;
            sheet.Cell(44, 4).Value = "Total";
            sheet.Cell(44, 7).Value = Houses.Sum(house => house.Price);
        });
        await ParquetSerializer.SerializeAsync(Houses, At("houses"), new Parquet.ParquetOptions { RowGroupSize = 16 });

        JsonNode expected = FitJson(csv, $"--label price --out {Model}");

        Assert.Contains("Sold (days)", Slopes(expected).Keys);
        Assert.All([workbook, At("houses")], file =>
        {
            Assert.Equal(expected["fits"]!.ToJsonString(), FitJson(file, "--label price")["fits"]!.ToJsonString());
            Assert.Equal(Predictions(csv), Predictions(file)[..40]);
            Assert.Equal(Json("evaluate", Model, csv)["metrics"]!.ToJsonString(), Json("evaluate", Model, file)["metrics"]!.ToJsonString());
        });
    }

    [Fact]
    public void ASheetIsChosenByNameOrPositionAndItsFormatsKeepTheirMeaning()
    {
        string workbook = Workbook(book =>
        {
            foreach (var (name, rows) in new[] { ("Train", Houses[..30]), ("Test", Houses[30..]) })
            {
                IXLWorksheet sheet = book.AddWorksheet(name);
                sheet.Cell(1, 1).InsertTable(rows.Select(h => new { Rate = h.Area / 1000, Code = h.Garden ? 7 : 12, h.Price }), false);
                sheet.Column(1).Style.NumberFormat.Format = "0.0%";
                sheet.Column(2).Style.NumberFormat.Format = "000";
            }

            book.Worksheet("Test").CopyTo("Bad").Cell(4, 1).Value = "low";
        });

        JsonNode first = FitJson(workbook, "--label price --test-sheet test");

        AssertWarns(first, "sheet 'Train' is read, not 'Test', 'Bad'");
        Assert.Equal((30, 10), ((int)first["rows"]!, (int)first["test"]!["rows"]!));
        Assert.Equal(("%", "categories"), ((string)first["columnDecisions"]![0]!["unit"]!, UseOf(first, "Code")));
        Assert.Equal(10, (int)FitJson(workbook, "--label price --sheet 2")["rows"]!);
        Run("fit", workbook, "--label", "price", "--sheet", "Bad").AssertFailed(1, "sheet 'Bad', row 4, column 'Rate'");
        Run("fit", workbook, "--label", "price", "--sheet", "Other").AssertFailed(1, "'Train', 'Test', 'Bad'");
    }

    [Theory]
    [InlineData("%PDF-1.7\n", "a PDF document")]
    [InlineData("SQLite format 3\0", "an SQLite database")]
    [InlineData("\u0089HDF\r\n", "an HDF5 file")]
    [InlineData("\u0003\u0001\u0002zz\u0010\u0005", "a binary file")]
    [InlineData("+1 3:1 11:0.5\n-1 2:1\n", "LIBSVM")]
    [InlineData("[{\"y\": 1, \"x\": 2}]", "JSON")]
    [InlineData("PAR1\u0015\u0004 cut short", "Parquet file that is damaged")]
    public void OtherFilesAreNamedForWhatTheyAre(string content, string kind)
    {
        File.WriteAllText(At("data.csv"), content, Encoding.Latin1);

        Run("fit", At("data.csv"), "--label", "y").AssertFailed(1, kind);
    }

    [Theory]
    [InlineData("x", 17, "line 3: the line is longer than the limit of 16,000,000 characters")]
    [InlineData("\n", 6, "blank lines have passed the limit of 5,000,000 lines")]
    [InlineData("1,", 3, "line 3: the row has 1,572,865 cells, and the limit is 1,000,000")]
    public void InputBeyondALimitIsRefusedWithItsLine(string filler, int megabytes, string message) =>
        Run("fit", Packed(filler, megabytes), "--label", "y").AssertFailed(1, "big.gz, line ", message);

    [Fact]
    public void AHugeCellIsRefusedInASmallHeap() =>
        RunProgram(typeof(Tool).Assembly.Location, [], ["fit", Packed("x", 200), "--label", "y"], heapMegabytes: 128)
            .AssertFailed(1, "line 3", "limit");

    [Fact]
    public void TooManyClassesAreRefusedWithTheLine() =>
        Run("fit", Write("x,y\n" + string.Concat(Enumerable.Range(0, 1100).Select(i => $"{i % 7},c{i}\n"))), "--label", "y", "--task", "multiclass")
            .AssertFailed(1, "line 1002", "1000 classes");

    private string Workbook(Action<XLWorkbook> fill)
    {
        using var book = new XLWorkbook();
        fill(book);
        book.SaveAs(At("houses.xlsx"));
        return At("houses.xlsx");
    }

    private string Packed(string filler, int megabytes)
    {
        using var gzip = new GZipStream(File.Create(At("big.gz")), CompressionLevel.Fastest);
        gzip.Write("x,y\n1,2\n"u8);
        byte[] megabyte = Encoding.ASCII.GetBytes(new StringBuilder().Insert(0, filler, (1 << 20) / filler.Length).ToString());
        for (int i = 0; i < megabytes; i++)
            gzip.Write(megabyte);
        return At("big.gz");
    }

    private sealed class House
    {
        public double Area { get; init; }

        public int? Age { get; init; }

        public string? Town { get; init; }

        public DateTime Sold { get; init; }

        public bool Garden { get; init; }

        public decimal Price { get; init; }
    }
}

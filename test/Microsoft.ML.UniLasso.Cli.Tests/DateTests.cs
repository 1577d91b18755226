using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class DateTests : ToolTest
{
    private static readonly DateTime Start = new(2022, 1, 1);

    [Theory]
    [InlineData("dates-repeated.csv", 315)]
    [InlineData("dates-unique.csv", 195)]
    public void ADateBecomesATrend(string file, double expected)
    {
        FitJson(Case(file), $"--label sales --out {Model}");

        Assert.InRange(Assert.Single(Predictions(Case("dates-future.csv"))), expected - 5, expected + 5);
    }

    [Theory]
    [InlineData("2024-03-05", "2024-03-05 00:00")]
    [InlineData("2024/3/5 7:08", "2024-03-05 07:08")]
    [InlineData("2024-03-05T07:08:09.123+05:30", "2024-03-05 01:38")]
    [InlineData("20240305T070809Z", "2024-03-05 07:08")]
    [InlineData("5.3.2024", "2024-03-05 00:00")]
    [InlineData("05/03/24 12:08 AM", "2024-03-05 00:08")]
    [InlineData("05-MAR-99", "1999-03-05 00:00")]
    [InlineData("05mar2024", "2024-03-05 00:00")]
    [InlineData("Tuesday, March 5th, 2024 7:08 p.m.", "2024-03-05 19:08")]
    [InlineData("Tue, 5 Mar 2024 07:08:09 GMT", "2024-03-05 07:08")]
    [InlineData("Sept 2024", "2024-09-01 00:00")]
    [InlineData("2024-03", "2024-03-01 00:00")]
    [InlineData("2024-Q3", "2024-07-01 00:00")]
    [InlineData("2023-02-29", null)]
    [InlineData("9999-12-31", null)]
    [InlineData("1.2.10", null)]
    [InlineData("18-24", null)]
    [InlineData("Room 2024", null)]
    [InlineData("2024-03-05 25:00", null)]
    public void TheUsualSpellingsAreRead(string text, string? utc) => Assert.Equal(
        utc, Dates.Parse(text)?.DayFirst?.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture));

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("M/d/yy")]
    [InlineData("yyyyMMdd")]
    [InlineData("d MMM yyyy")]
    public void EverySpellingGivesOneModel(string format) => Assert.Equal(
        Slopes(FitJson(Sales("yyyy-MM-dd", 60, hours: 24), "--label sales")),
        Slopes(FitJson(Sales(format, 60, hours: 24), "--label sales")));

    [Fact]
    public void MonthWeekdayAndHourAreFeaturesWhereTheDataSpanThem()
    {
        JsonNode years = FitJson(Sales("yyyy-MM-dd HH:mm", 600, hours: 29), "--label sales");
        JsonNode week = FitJson(Sales("yyyy-MM-dd HH:mm", 100, hours: 1), "--label sales");

        Assert.InRange(Slopes(years)["when (days)"], 0.09, 0.11);
        Assert.InRange(Slopes(years)["when (month)=Dec"], 35, 45);
        Assert.InRange(Slopes(years)["when (weekday)=Sat"], 25, 35);
        Assert.InRange(Slopes(years)["when (hour)=12"], 45, 55);
        Assert.Equal(["when (hour)"], Strings(week["categoricalColumns"]));
        Assert.Empty(Strings(FitJson(At("data.csv"), "--label sales --date-parts trend")["categoricalColumns"]));
    }

    [Fact]
    public void AnOrderThatNoCellSettlesIsAskedForAndRemembered()
    {
        var expected = Slopes(FitJson(Sales("yyyy-MM-dd", 48, hours: 6, growth: 50), "--label sales"));
        string file = Sales("MM/dd/yyyy", 48, hours: 6, growth: 50);

        Run("fit", file, "--label", "sales").AssertFailed(1, "line 6, column 'when': '01/02/2022'", "--date-order");
        Assert.Equal(expected, Slopes(FitJson(file, $"--label sales --date-order mdy --out {Model}")));
        Assert.Equal(Predictions(Write("when\n2022-02-03\n")), Predictions(Write("when\n02/03/2022\n")));
        Assert.Equal(Predictions(Write("when\n2022-02-03\n2022-02-13\n")), Predictions(Write("when\n3/2/2022\n13/2/2022\n")));
        Run("predict", Model, Write("when\n13/2/2022\n2/13/2022\n")).AssertFailed(1, "line 3", "one way");
        Run("predict", Model, Write("when\n44595\n")).AssertFailed(1, "line 2", "not a date");
        Run("predict", Model, Write("when\n12:30\n")).AssertFailed(1, "line 2", "not a date");
    }

    [Fact]
    public void ATimeAloneKeepsItsMinutes()
    {
        string rows = string.Concat(Enumerable.Range(10, 50).Select(i => $"0:{i}:00,{(3 * i) + (i % 2)}\n"));

        FitJson(Write($"took,cost\n{rows}"), $"--label cost --out {Model}");

        Assert.Equal(90.5, Predictions(Write("took\n0:30:00\n")).Single(), 1.0);
    }

    [Fact]
    public void AStrayCellAmongDatesIsRefused() =>
        Run("fit", Write(File.ReadAllText(Sales("yyyy-MM-dd", 60, hours: 24)) + "0000-00-00,5\n"), "--label", "sales")
            .AssertFailed(1, "line 62", "--missing '0000-00-00'");

    /// <summary>Sales that grow each day, and are higher in December, on Saturdays and at noon.</summary>
    private string Sales(string format, int rows, int hours, double growth = 0.1)
    {
        var random = new Random(3);
        string Row(DateTime time)
        {
            double sales = (growth * (time - Start).TotalDays) + (time.Month == 12 ? 40 : 0)
                + (time.DayOfWeek == DayOfWeek.Saturday ? 30 : 0) + (time.Hour == 12 ? 50 : 0) + random.NextDouble();
            return FormattableString.Invariant($"{time.ToString(format, CultureInfo.InvariantCulture)},{sales:F2}\n");
        }

        return Write("when,sales\n" + string.Concat(Enumerable.Range(0, rows).Select(i => Row(Start.AddHours(i * hours)))));
    }
}

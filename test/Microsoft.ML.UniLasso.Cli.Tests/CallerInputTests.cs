using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>A program fills a model's inputs as the manual says.</summary>
public sealed class CallerInputTests : ToolTest
{
    private static readonly DateTime Origin = new(2024, 1, 1);

    [Fact]
    public void DatesTextOffsetsAndStrataScoreWithOnlyMLNetAsInTheTool()
    {
        var random = new Random(5);
        string[] notes = ["Frail,tired", "fit and well", "well; a bit tired"];
        var rows = Enumerable.Range(0, 120)
            .Select(
                i => (Day: Origin.AddDays(i), Note: notes[random.Next(3)], Dose: i % 4, Site: i % 5 < 2 ? "A" : "B"))
            .ToArray();
        string data = Write("seen,note,dose,site,time,died\n" + string.Concat(rows.Select((row, i) =>
        {
            double risk = (i / 40.0) + (row.Note == notes[0] ? 2 : 0) + (row.Day.DayOfWeek == DayOfWeek.Monday ? 3 : 0);
            double time = -1000 * Math.Log(random.NextDouble()) / Math.Exp(risk + row.Dose);
            return FormattableString.Invariant(
                $"{row.Day:yyyy-MM-dd},\"{row.Note}\",{row.Dose},{row.Site},{time:F4},1\n");
        })));
        var slopes = Slopes(FitJson(
            data, $"--time time --event died --text note --offset dose --strata site --horizons 9 --out {Model}"));
        var ml = new MLContext();
        ml.Model.Load(Model, out DataViewSchema schema);
        var definition = SchemaDefinition.Create(typeof(Input));
        foreach (DataViewSchema.Column column in schema)
            definition[column.Name].ColumnType = column.Type;
        IEnumerable<Input> inputs = rows.Select(row => new Input
        {
            Numbers = [(float)(row.Day - Origin).TotalDays],
            Categories = [$"seen (weekday)={row.Day.ToString("ddd", CultureInfo.InvariantCulture)}"],
            Text1 = row.Note.Replace(',', ' ').Replace(';', ' '),
            Offset = row.Dose,
            Strata = row.Site,
        });
        using (FileStream file = File.Create(At("rows.idv")))
            ml.Data.SaveAsBinary(ml.Data.LoadFromEnumerable(inputs, definition), file);

        ToolResult result = RunProgram(Path.Combine(StockScorerFolder, "StockScorer.dll"), [], [At("rows.idv"), Model]);

        Assert.True(result.Code == 0, result.Error);
        foreach (string start in new[] { "seen (days)", "seen (weekday)=Mon", "note: " })
            Assert.Contains(slopes.Keys, name => name.StartsWith(start, StringComparison.Ordinal));
        IDataView scored = ml.Data.LoadFromBinary(At("model.idv"));
        using var scoredFile = (IDisposable)scored;
        Assert.Equal(
            Rows(Succeed("predict", Model, data, "--predictions-only").Output)
                .Select(row => (float)Number(row["survival_9"])),
            scored.GetColumn<float[]>("SurvivalProbability").Select(values => values[0]));
    }

    private sealed class Input
    {
        public float[] Numbers { get; set; } = [];

        public string[] Categories { get; set; } = [];

        public string Text1 { get; set; } = "";

        public float Offset { get; set; }

        public string Strata { get; set; } = "";
    }
}

using System.Globalization;
using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class SurvivalMetricsTests
{
    // From R's survival 3.5-3: concordance(reverse = TRUE) with timewt "n" and "n/G2", the latter also with ymax = 15, and
    // Brier scores at 4, 10 and 15.5 weighted by survfit's censoring curve.
    [Theory]
    [InlineData(null, new[] { 0.7731601956906, 0.7272024928422, 0.7369445587099, 0.1020493863657, 0.1443926451187, 0.1768905590971 })]
    [InlineData("Weight", new[] { 0.7790384949891, 0.7316615106955, 0.7397710854131, 0.1000075950221, 0.1365479510319, 0.1727064075703 })]
    public void AgreesWithROnPbcWithTiedTimesAndScores(string? weight, double[] expected)
    {
        double[] horizons = [4, 10, 15.5];
        IDataView data = Ml.Data.LoadFromEnumerable(File.ReadLines(Repository.Data("pbc.csv")).Skip(1).Select((line, row) =>
        {
            double[] cells = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            double bilirubin = Math.Round(cells[7], MidpointRounding.AwayFromZero);
            return new Row(Math.Floor(cells[17] / 180), cells[18] == 1, bilirubin, 1 + (row % 3),
                [.. horizons.Select(time => Math.Exp(-time * (1 + bilirubin) / 100))]);
        }));

        SurvivalMetrics all = Evaluate(data, weight, new() { Horizons = horizons, SurvivalProbabilityColumnName = "Alive" });
        SurvivalMetrics early = Evaluate(data, weight, new() { TruncationTime = 15 });

        Scoring.AssertClose(expected, [all.HarrellConcordance, all.UnoConcordance, early.UnoConcordance, .. all.BrierScores], 1e-11);
        Assert.Empty(early.BrierScores);
    }

    [Fact]
    public void AgreesWithBruteForce()
    {
        var random = new Random(1);
        for (int round = 0; round < 40; round++)
        {
            Row[] rows = [.. Enumerable.Range(0, random.Next(15, 60)).Select(_ =>
                new Row(random.Next(8), random.Next(3) > 0, random.Next(-3, 3), random.Next(4) / 2.0,
                    [random.NextDouble(), random.NextDouble(), random.NextDouble()]))];
            double[] horizons = [0, 2, 3.5];
            double Sum(Func<Row, bool> counts) => rows.Where(counts).Sum(row => row.Weight);
            double Followed(double time) => rows.Where(row => row.Time < time && !row.Event && row.Weight > 0).Select(row => row.Time).Distinct()
                .Aggregate(1.0, (chance, t) => chance * (1 - (Sum(row => row.Time == t && !row.Event) / Sum(row => row.Time > t || (row.Time == t && !row.Event)))));
            double Pairs(Func<Row, double> emphasis, Func<Row, Row, double> credit) => rows
                .Where(first => first.Event && first.Weight > 0).Sum(first => first.Weight * emphasis(first)
                * rows.Where(other => other.Time > first.Time || (other.Time == first.Time && !other.Event)).Sum(other => other.Weight * credit(first, other)));
            double Concordant(Func<Row, double> emphasis) =>
                Pairs(emphasis, (first, other) => (1 + Math.Sign(first.Score - other.Score)) / 2.0) / Pairs(emphasis, (_, _) => 1);
            double Brier(double time, int slot) => rows.Where(row => row.Weight > 0).Sum(row => row.Weight * (row.Event && row.Time <= time
                ? Math.Pow(row.Alive[slot], 2) / Followed(row.Time)
                : row.Time < time ? 0 : Math.Pow(1 - row.Alive[slot], 2) / Followed(time))) / Sum(_ => true);

            SurvivalMetrics metrics = Evaluate(Ml.Data.LoadFromEnumerable(rows), "Weight", new() { Horizons = horizons, SurvivalProbabilityColumnName = "Alive" });

            Scoring.AssertClose(
                [Concordant(_ => 1), Concordant(row => Math.Pow(Followed(row.Time), -2)), .. horizons.Select(Brier)],
                [metrics.HarrellConcordance, metrics.UnoConcordance, .. metrics.BrierScores], 1e-12);
        }
    }

    [Fact]
    public void LateEntryAndCensoringLeaveTheFiguresOfTheWholePopulation()
    {
        var random = new Random(3);
        double[] horizons = [0.3, 0.7, 1.2];
        double Wait(double rate) => -Math.Log(1 - random.NextDouble()) / rate;
        Row[] population = [.. Enumerable.Range(0, 20_000).Select(_ => 3 * random.NextDouble() - 1.5).Select(score =>
            new Row(Wait(Math.Exp(score)), true, score, 1, [.. horizons.Select(t => Math.Exp(-t * Math.Exp(score)))]))];

        // Whoever fails before entry is never seen.
        Row[] observed = [.. population
            .Select(row => (Row: row, Entry: Math.Max(0, 1.5 * random.NextDouble() - 0.3), End: Wait(0.4)))
            .Select(each => each.Row with
            {
                Entry = each.Entry,
                Time = Math.Min(each.Row.Time, each.Entry + each.End),
                Event = each.Row.Time < each.Entry + each.End,
            })
            .Where(row => row.Time > row.Entry)];
        Row[] split = [.. observed.SelectMany(row => row.Entry < 0.5 && row.Time > 0.5
            ? [row with { Time = 0.5, Event = false }, row with { Entry = 0.5 }]
            : new[] { row })];
        double[] Figures(Row[] rows, string? entry)
        {
            SurvivalMetrics metrics = Evaluate(Ml.Data.LoadFromEnumerable(rows), null, new()
            {
                Horizons = horizons,
                SurvivalProbabilityColumnName = "Alive",
                TruncationTime = 2,
                EntryTimeColumnName = entry,
            });
            return [metrics.UnoConcordance, .. metrics.BrierScores];
        }

        double[] whole = Figures(population, null), actual = Figures(observed, "Entry");

        Close.All(whole, actual, absolute: 0.008);
        Close.All(actual, Figures(split, "Entry"), absolute: 1e-9);
        Assert.InRange(whole[1] - Figures(observed, null)[1], 0.03, 1);
    }

    [Fact]
    public void WhatTheDataCannotTellIsNaNAndLogged()
    {
        var ml = new MLContext();
        var log = new List<string>();
        ml.Log += (_, entry) => log.Add(entry.RawMessage);
        IDataView data = ml.Data.LoadFromEnumerable([new Row(5, false, 1, 1, [0.5, 0.5, 0.5]), new Row(double.NaN, true, 0, 1, [1, 1, 1])]);

        SurvivalMetrics metrics = ml.Survival().Evaluate(data, options: new() { Horizons = [4, 5, 6], SurvivalProbabilityColumnName = "Alive" });

        Assert.Equal([double.NaN, double.NaN, 0.25, 0.25, double.NaN], [metrics.HarrellConcordance, metrics.UnoConcordance, .. metrics.BrierScores]);
        Assert.All(["skipped 1 rows", "concordance is undefined", "Brier score at 6"],
            text => Assert.Contains(log, message => message.Contains(text, StringComparison.Ordinal)));
    }

    [Fact]
    public void FindsTheHorizonsOfOurOwnModel()
    {
        IDataView scored = Scoring.Reload(Get("survival/unilasso").Model).Transform(Patients);

        SurvivalMetrics metrics = Ml.Survival().Evaluate(scored);

        Assert.Equal(Horizons, metrics.Horizons);
        Assert.InRange(metrics.BrierScores[0], 0.01, 0.2);
        Assert.Equal(0, metrics.BrierScores[1]);
        Assert.Contains("other times", Assert.Throws<ArgumentException>(() => Evaluate(scored, null, new() { Horizons = [1, 2, 3, 4] })).Message);
    }

    [Theory]
    [InlineData(-1, 0, 1, 0.5, "'Time' is -1 in row 0")]
    [InlineData(1, double.NaN, 1, 0.5, "ReplaceMissingValues")]
    [InlineData(1, 0, -1, 0.5, "'Weight' is -1")]
    [InlineData(1, 0, 1, 1.5, "'Alive' is 1.5")]
    [InlineData(1, 0, 1, double.NaN, "set StrataColumnName")]
    [InlineData(1, 0, 0, 0.5, "nothing to evaluate")]
    public void ABadValueIsNamed(double time, double score, double weight, double probability, string message)
    {
        IDataView data = Ml.Data.LoadFromEnumerable([new Row(time, true, score, weight, [1, 1, probability])]);

        Assert.Contains(message, Assert.Throws<ArgumentException>(
            () => Evaluate(data, "Weight", new() { Horizons = [1, 2, 3], SurvivalProbabilityColumnName = "Alive" })).Message);
    }

    [Fact]
    public void ABadColumnOrOptionIsNamed()
    {
        IDataView data = Ml.Data.LoadFromEnumerable([new Row(1, true, 0, 1, [1, 1, 1])]);
        static void Refused(string cause, Func<object> call) => Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(call).Message);

        Refused("no score column 'Risk'", () => Ml.Survival().Evaluate(data, scoreColumnName: "Risk"));
        Refused("true for an event", () => Ml.Survival().Evaluate(data, eventColumnName: "Weight"));
        Refused("'SurvivalProbability'", () => Evaluate(data, null, new() { Horizons = [1] }));
        Refused("3 probabilities, but 0 horizons", () => Evaluate(data, null, new() { SurvivalProbabilityColumnName = "Alive" }));
        Refused("Horizons must", () => Evaluate(data, null, new() { Horizons = [double.NaN] }));
        Refused("TruncationTime", () => Evaluate(data, null, new() { TruncationTime = -1 }));
    }

    private static SurvivalMetrics Evaluate(IDataView data, string? weight, SurvivalEvaluationOptions options) =>
        Ml.Survival().Evaluate(data, exampleWeightColumnName: weight, options: options);

    private sealed record Row(double Time, bool Event, double Score, double Weight, [property: VectorType(3)] double[] Alive)
    {
        public double Entry { get; init; }
    }
}

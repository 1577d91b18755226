using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Plink;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso predict.</summary>
internal sealed class PredictCommand : CliCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _data;
    private readonly Option<string?> _out;
    private readonly Option<string[]> _keep;
    private readonly Option<bool> _predictionsOnly;
    private readonly Option<bool> _json;
    private readonly ReadingFlags _reading;
    private readonly PlinkFlags _plink;

    public PredictCommand(Terminal terminal, CancellationToken cancellation)
        : base("predict", "Add a saved model's predictions to the rows of a file.")
    {
        _model = this.AddFile("model", "The model.zip to predict with.");
        _data = this.AddFile("data", "The CSV, Excel or Parquet file to predict for; - for standard input.");
        _out = this.AddText("--out", "scored.csv", "Save the rows as CSV. Default: print them.");
        _keep = this.AddList(
            "--keep", "columns", "Copy only these columns of the file, with commas between. Default: all.");
        _predictionsOnly = this.AddSwitch("--predictions-only", "Copy none of the file's columns.");
        _json = this.AddJson();
        _reading = new ReadingFlags(this);
        _plink = new PlinkFlags(this);
        SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    /// <summary>The object is written in parts, so that the rows need not fit in memory.</summary>
    private static void WriteJson(JsonObject start, IScoredRows? rows, Terminal terminal)
    {
        var output = terminal.Output;
        output.WriteLine("{");
        foreach (var (name, value) in start)
            output.WriteLine($"  \"{name}\": {value?.ToJsonString(Terminal.OneLineJson) ?? "null"},");
        output.Write("  \"predictions\": ");
        if (rows is null)
        {
            output.WriteLine("null,");
        }
        else
        {
            output.Write('[');
            RowWriters.WriteJson(output, rows.Names, rows.ReadRows());
            output.WriteLine();
            output.WriteLine("  ],");
        }

        output.WriteLine($"  \"warnings\": {Json.Array(terminal.Warnings).ToJsonString(Terminal.OneLineJson)}");
        output.WriteLine("}");
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PlinkRequest? plink = _plink.Read(parsed);
        var (modelPath, dataPath) = (parsed.GetRequiredValue(_model), plink?.Name ?? parsed.GetRequiredValue(_data));
        string[] keep = parsed.GetValue(_keep) ?? [];
        bool keepsNone = parsed.GetValue(_predictionsOnly);
        Flags.Refuse(keep.Length > 0 && keepsNone, "Pass --keep or --predictions-only, not both.");

        // Dropping a row would put every later prediction beside the wrong row.
        ReadingOptions reading = _reading.Read(parsed) with { KeepsEmptyRows = true, KeepsTotals = true };
        IEnumerable<string?> inputs = plink?.InputFiles ?? [dataPath, reading.LabelsPath];
        using var outFile = OutputFile.Start(parsed.GetValue(_out), "--out", [modelPath, .. inputs]);
        var ml = new MLContext();
        var model = SavedModel.Load(ml, modelPath);
        using var scratch = new Scratch();
        Feedback feedback = terminal.Feedback(cancellation);
        ScoredTable ScoreTable()
        {
            Table table = ScoringFile.Open(dataPath, reading, model, [], scratch, feedback);
            var kept = keep.Length > 0 || keepsNone
                ? table.RequireAll(keep, "--keep")
                : Enumerable.Range(0, table.Names.Count);
            return new ScoredTable(model, new ScoringFile(table, model, roles: null), kept);
        }

        using IScoredRows scored =
            plink is null ? ScoreTable() : new PlinkScoring(ml, model, plink, feedback).Predict(keepsIds: !keepsNone);

        outFile?.WriteText(writer => RowWriters.WriteCsv(writer, scored.Names, scored.ReadRows()));
        OutputFile.Commit(cancellation, outFile);
        if (parsed.GetValue(_json))
        {
            var start = new JsonObject
            {
                ["task"] = Json.Word(model.Manifest.Task),
                ["positive"] = model.Manifest.Positive,
                ["rows"] = scored.RowCount,
                ["columns"] = Json.Array(scored.Names),
            };
            WriteJson(start, outFile is null ? scored : null, terminal);
        }
        else if (outFile is null)
        {
            RowWriters.WriteCsv(terminal.Output, scored.Names, scored.ReadRows());
        }
        else
        {
            string meaning = model.Manifest.Task == TaskKind.Binary
                ? $" The {scored.Names[^1]} is that of {Wording.Quote(model.Manifest.Positive!)}."
                : "";
            terminal.WriteLine($"Saved {Wording.Count(scored.RowCount, "row")} as {outFile.Name}.{meaning}");
        }
    }
}

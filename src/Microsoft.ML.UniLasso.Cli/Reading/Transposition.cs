using System.Text;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Turns a table with a line for each feature into one with a row for each sample.</summary>
internal static class Transposition
{
    /// <summary>The name of the column that holds what was the header.</summary>
    private const string SampleColumn = "sample";

    private const int CellsPerPass = 4_000_000;

    // A non-character, which no cell holds.
    private const char CellEnd = '\uFDD1';

    public static Source Of(Table table, Scratch scratch)
    {
        List<string> names = [SampleColumn];
        using (Rows rows = table.ReadRows())
        {
            while (rows.MoveNext())
            {
                names.Add(Cells.Text(rows[0]));
                FileLimits.CheckColumns(names.Count, $"{table.FileName}, transposed", rows.Line);
            }
        }

        var spool = new Spool(scratch, table.FileName, table.Feedback);
        names.ForEach(name => spool.Add(name));
        spool.EndRecord(1);
        int samplesPerPass = CellsPerPass / names.Count;
        foreach (int[] samples in table.NamedColumns.Where(column => column > 0).Chunk(samplesPerPass))
            WriteSamples(table, samples, spool);
        return table.Source with
        {
            Layout = new TableLayout(1, [.. names]),
            Open = () => spool.Open(),
            KeyColumn = 0,
            Terms = ("column", "row"),
        };
    }

    private static void WriteSamples(Table table, int[] columns, Spool spool)
    {
        StringBuilder[] samples = [.. columns.Select(column => new StringBuilder(table.Names[column]))];
        using Rows rows = table.ReadRows();
        while (rows.MoveNext())
        {
            for (int i = 0; i < columns.Length; i++)
                samples[i].Append(CellEnd).Append(rows[columns[i]]);
        }

        foreach (var (column, sample) in columns.Zip(samples))
        {
            foreach (string cell in sample.ToString().Split(CellEnd))
                spool.Add(cell);
            spool.EndRecord(column + 1);
        }
    }
}

using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Adds the columns of a second file to a table, matching their rows by the samples' names.</summary>
internal static class LabelJoin
{
    public static Source Of(Table data, Table labels, Scratch scratch)
    {
        List<LabelRow> labelRows = ReadAll(labels);
        var (dataKey, labelKey) = FindKeys(data, labels, labelRows);
        Dictionary<string, LabelRow> byName = IndexBy(labelKey, labelRows, labels);
        int[] added = [.. labels.NamedColumns.Where(column => column != labelKey)];
        string[] names = [.. data.Names, .. added.Select(column => labels.Names[column])];
        var spool = new Spool(scratch, data.FileName, data.Feedback);
        Array.ForEach(names, name => spool.Add(name));
        spool.EndRecord(0);

        HashSet<string> unused = [.. byName.Keys];
        var unmatched = new List<string>();
        using Rows rows = data.ReadRows();
        while (rows.MoveNext())
        {
            string name = Cells.Text(rows[dataKey]);
            unused.Remove(name);
            if (!byName.TryGetValue(name, out LabelRow? match))
                unmatched.Add(name);
            for (int column = 0; column < data.Names.Count; column++)
                spool.Add(rows[column]);
            Array.ForEach(added, column => spool.Add(match?.Cells[column]));
            spool.EndRecord(rows.Line);
        }

        if (unmatched.Count > 0)
            data.Feedback.Warn(
                $"{labels.FileName} has no row for {Count(unmatched.Count, "sample")}: {List(unmatched)}.");
        if (unused.Count > 0)
            data.Feedback.Warn($"{data.FileName} lacks {Count(unused.Count, "labelled sample")}: {List(unused)}.");
        return data.Source with
        {
            Name = $"{data.FileName} with {labels.FileName}",
            Layout = new TableLayout(0, names),
            Open = () => spool.Open(),
            KeyColumn = dataKey,
        };
    }

    private static List<LabelRow> ReadAll(Table labels)
    {
        var all = new List<LabelRow>();
        using Rows rows = labels.ReadRows();
        while (rows.MoveNext())
            all.Add(new LabelRow(rows.Line, [.. labels.Names.Select((_, column) => Cells.Text(rows[column]))]));
        return all;
    }

    /// <summary>
    /// Of the data's first column and those named in both files, and of the columns of the labels, the pair that shares
    /// the most values. Columns of one name win a tie.
    /// </summary>
    private static (int Data, int Labels) FindKeys(Table data, Table labels, List<LabelRow> labelRows)
    {
        var values = labels.NamedColumns.SelectMany(column => data.FindAll(labels.Names[column])).Append(0).Distinct()
            .ToDictionary(column => column, _ => new HashSet<string>());
        using Rows rows = data.ReadRows();
        while (rows.MoveNext())
        {
            foreach (var (column, seen) in values.Where(each => !rows.IsMissing(each.Key)))
                seen.Add(rows.Text(column));
        }

        var best = values.Keys
            .SelectMany(_ => Enumerable.Range(0, labels.Names.Count), (inData, inLabels) => (
                Keys: (inData, inLabels),
                Shared: values[inData].Intersect(labelRows.Select(row => row.Cells[inLabels])).Count(),
                HasOneName: Cells.NameKey(data.Names[inData]) == Cells.NameKey(labels.Names[inLabels])))
            .MaxBy(pair => (pair.Shared, pair.HasOneName));
        return best.Shared > 0 ? best.Keys : throw new ToolException(
            $"No column of {labels.FileName} (--labels) has the sample names of {data.FileName}, which are "
            + $"{List(values[0], most: 3)}. Spell them alike in both.");
    }

    private static Dictionary<string, LabelRow> IndexBy(int key, List<LabelRow> rows, Table labels)
    {
        var byName = new Dictionary<string, LabelRow>();
        foreach (LabelRow row in rows.Where(row => row.Cells[key].Length > 0))
        {
            if (!byName.TryAdd(row.Cells[key], row))
            {
                throw new ToolException($"{labels.Describe(new Cell(row.Line, key, row.Cells[key]))} is also in "
                    + $"{labels.Line(byName[row.Cells[key]].Line)}. Keep one row for each sample.");
            }
        }

        return byName;
    }

    private sealed record LabelRow(int Line, string[] Cells);
}

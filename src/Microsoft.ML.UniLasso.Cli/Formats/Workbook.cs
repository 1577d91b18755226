using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Reads one sheet of an Excel workbook (.xlsx, .xlsb or .xls). A formula gives its saved value.</summary>
internal sealed class Workbook(string name, Scratch scratch, Feedback feedback)
{
    // Enough for HeaderSearch, even where blank rows come between the others.
    private const int SampleRows = 2000;

    // Excel writes a time of day as that time on its first day.
    private const int LastYearOfTimes = 1899;

    public Source Read(string path, string? sheet, HeaderSearch search)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using FileStream file = TextFile.OpenShared(path);
            if (file.ReadByte() == 'P' && OtherFormats.DescribeZip(file) is { } other)
                throw new ToolException($"{name} is {other}");
            file.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(file);
            int chosen = sheet is null ? Choose(reader, search) : Find(reader, sheet);
            reader.Reset();
            for (int i = 0; i < chosen; i++)
                reader.NextResult();
            return ReadSheet(reader, search, int.MaxValue) ?? throw DataFile.Empty(NameOf(reader));
        }
        catch (InvalidPasswordException)
        {
            throw new ToolException($"{name} is protected by a password. Save a copy without one.");
        }
        catch (Exception error)
            when (error is not (ToolException or OperationCanceledException or OutOfMemoryException))
        {
            throw new ToolException(
                $"{name} is damaged, or is not an Excel workbook ({error.Message}). Save the table as CSV.");
        }
    }

    private static IEnumerable<string> SheetNames(IExcelDataReader reader)
    {
        for (bool exists = reader.ResultsCount > 0; exists; exists = reader.NextResult())
            yield return reader.Name;
    }

    /// <summary>
    /// Keeps what a number's format adds to its meaning: a percent sign, or the zeros that start a code.
    /// </summary>
    private static string Text(object? value, string? format) => value switch
    {
        double number when format?.Split(';')[0] is [.., not '\\', '%'] =>
            (100 * number).ToString("G15", CultureInfo.InvariantCulture) + "%",
        double number when format is ['0', '0', ..] && format.All(c => c == '0') && double.IsInteger(number) =>
            number.ToString(format, CultureInfo.InvariantCulture),
        DateTime { Year: <= LastYearOfTimes } time => TypedCells.Text(TimeOnly.FromDateTime(time)),
        _ => TypedCells.Text(value),
    };

    private string NameOf(IExcelDataReader reader) =>
        reader.ResultsCount > 1 ? $"{name}, sheet {Quote(reader.Name)}" : name;

    private int Find(IExcelDataReader reader, string sheet)
    {
        List<string> sheets = [.. SheetNames(reader)];
        int index = sheets.FindIndex(each => each.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index
            : int.TryParse(sheet, out int position) && position >= 1 && position <= sheets.Count ? position - 1
            : throw new ToolException($"{name} has no sheet {Quote(sheet)} (--sheet). Its sheets are {List(sheets)}.");
    }

    /// <summary>The first sheet, of those that have the most of the expected columns. Hidden ones come last.</summary>
    private int Choose(IExcelDataReader reader, HeaderSearch search)
    {
        if (reader.ResultsCount == 1)
            return 0;
        var sheets = new List<(int Index, string Name, (bool, int, bool) Rank)>();
        foreach (var (sheet, index) in SheetNames(reader).Select((sheet, index) => (sheet, index)))
        {
            if (ReadSheet(reader, search, SampleRows)?.Layout is { } layout)
                sheets.Add((index, sheet, (layout.SampledRows > 0, layout.Matches, reader.VisibleState == "visible")));
        }

        if (sheets.Count == 0)
            throw DataFile.Empty(name);
        var best = sheets.MaxBy(sheet => sheet.Rank);
        string[] equals = [.. sheets.Where(sheet => sheet.Rank == best.Rank).Skip(1).Select(sheet => sheet.Name)];
        if (equals.Length > 0)
            feedback.Warn($"{name}: sheet {Quote(best.Name)} is read, not {List(equals)}. --sheet chooses another.");
        return best.Index;
    }

    private Source? ReadSheet(IExcelDataReader reader, HeaderSearch search, int mostRows)
    {
        var spool = new Spool(scratch, NameOf(reader), feedback);
        bool hasFractions = false;
        for (int row = 1; row <= mostRows && reader.Read(); row++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                object? value = reader.GetValue(column);
                hasFractions |= TypedCells.IsFraction(value);
                spool.Add(Text(value, value is double ? reader.GetNumberFormatString(column) : null));
            }

            spool.EndRecord(row);
        }

        using IRecords records = spool.Open();
        if (search.Find(records) is not { } layout)
            return null;
        return new Source(NameOf(reader), layout, () => spool.Open(layout.FirstLine))
        {
            HasTypedDecimals = hasFractions,
            Terms = ("row", "column"),
        };
    }
}

using System.Reflection;
using System.Text;
using System.Text.Unicode;
using Microsoft.ML.UniLasso.Files;
using Parquet;
using Parquet.Schema;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Reads a Parquet file's flat columns, one row group at a time.</summary>
internal static class ParquetFile
{
    private static readonly MethodInfo ReadColumnOfType =
        typeof(ParquetFile).GetMethod(nameof(ReadColumn), BindingFlags.NonPublic | BindingFlags.Static)!;

    /// <summary>A CSV header may start with PAR1 too, but goes on with text.</summary>
    public static bool IsOne(string path, byte[] start)
    {
        if (!start.AsSpan().SequenceEqual("PAR1"u8))
            return false;
        using FileStream file = TextFile.OpenShared(path);
        file.Position = start.Length;
        return file.ReadByte() is < ' ' and not ('\t' or '\r' or '\n');
    }

    public static Source Read(string path, string name, Scratch scratch, Feedback feedback)
    {
        try
        {
            return ReadAsync(path, name, new Spool(scratch, name, feedback), feedback).GetAwaiter().GetResult();
        }
        catch (Exception error)
            when (error is not (ToolException or OperationCanceledException or OutOfMemoryException))
        {
            throw new ToolException($"{name} is a Parquet file that is damaged or cannot be read here "
                + $"({error.GetBaseException().Message}). Write it again, or save the table as CSV.");
        }
    }

    private static async Task<Source> ReadAsync(string path, string name, Spool spool, Feedback feedback)
    {
        await using FileStream file = TextFile.OpenShared(path);
        await using var reader = await ParquetReader.CreateAsync(file, cancellationToken: feedback.Cancellation);
        DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        string[] nested = [.. reader.Schema.Fields.Except(fields).Select(field => field.Name)];
        if (nested.Length > 0)
            feedback.Warn($"{name}: {List(nested)} cannot be read, for holding lists, maps or structures.");
        if (fields.Length == 0)
            throw DataFile.Empty(name);

        foreach (DataField field in fields)
            spool.Add(field.Name);
        spool.EndRecord(0);
        int line = 0;
        bool hasFractions = false;
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            Func<object?>[] columns = [.. fields.Select(field =>
                (Func<object?>)ReadColumnOfType.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!)];
            for (long row = 0; row < group.RowCount; row++)
            {
                foreach (Func<object?> readNext in columns)
                {
                    object? value = readNext();
                    hasFractions |= TypedCells.IsFraction(value);
                    spool.Add(value is ReadOnlyMemory<byte> bytes ? TextOf(bytes.Span) : TypedCells.Text(value));
                }

                line++;
                spool.EndRecord(line);
            }
        }

        // pandas saves its row names under this one.
        string[] names =
            [.. fields.Select(each => each.Name == "__index_level_0__" ? "" : Cells.Text(Cells.Trim(each.Name)))];
        return new Source(name, new TableLayout(0, names), () => spool.Open())
        {
            HasTypedDecimals = hasFractions,
            Terms = ("row", "column"),
        };
    }

    /// <summary>Older writers do not mark their strings as such.</summary>
    private static string TextOf(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes);

    /// <summary>Reads a column of a row group. Each call of the result gives the value of the next row.</summary>
    private static Func<object?> ReadColumn<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        var values = new T[group.RowCount];
        int[]? levels = field.MaxDefinitionLevel > 0 ? new int[group.RowCount] : null;
        Memory<int>? definitions = levels is null ? default(Memory<int>?) : levels.AsMemory();
        group.ReadRawAsync<T>(field, values, definitions, null).AsTask().GetAwaiter().GetResult();

        // Nulls take up no place among the values.
        int row = -1;
        int filled = -1;
        return () =>
        {
            row++;
            if (levels?[row] < field.MaxDefinitionLevel)
                return null;
            filled++;
            return field is TimeDataField time
                ? TimeOfDay(Convert.ToInt64(values[filled], null), time)
                : values[filled];
        };
    }

    private static TimeSpan TimeOfDay(long count, TimeDataField field) => field.Precision switch
    {
        TimeUnitPrecision.Millis => TimeSpan.FromMilliseconds(count),
        TimeUnitPrecision.Micros => TimeSpan.FromMicroseconds(count),
        _ => TimeSpan.FromMicroseconds(count / 1000),
    };
}

using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>A phenotype or covariate, with a number or a category for each sample of the .fam file.</summary>
internal sealed class SampleColumn
{
    private readonly double? _missingValue;
    private int _firstNumberLine, _firstTextLine;
    private string _firstText = "";
    private bool _hasOtherThanCodes;

    public SampleColumn(string name, int sampleCount, double? missingValue)
    {
        Name = name;
        _missingValue = missingValue;
        Numbers = new float[sampleCount];
        Array.Fill(Numbers, float.NaN);
    }

    public string Name { get; }

    /// <summary>NaN where the value is missing.</summary>
    public float[] Numbers { get; }

    /// <summary>Null for a column of numbers. An entry is null where the value is missing.</summary>
    public string?[]? Categories { get; private set; }

    /// <summary>Whether every value in the file is 0, 1 or 2, which PLINK reads as case/control status.</summary>
    public bool HasOnlyCodes => Categories is null && !_hasOtherThanCodes;

    /// <summary>Whether the file has a 2, so that 1 means a control and 0 means missing.</summary>
    public bool HasTwo { get; private set; }

    public bool HasZero { get; private set; }

    /// <summary>How many samples have the number that stands for a missing value.</summary>
    public int MissingValueCount { get; private set; }

    public bool IsKnown(int sample) =>
        Categories is null ? !float.IsNaN(Numbers[sample]) : Categories[sample] is not null;

    /// <summary>
    /// Takes a field of the table's current line. A sample of −1 has no genotypes, and its value only helps to tell
    /// what kind of column this is.
    /// </summary>
    public void Read(TextTable table, int field, int sample)
    {
        ReadOnlySpan<char> text = table[field];
        if (TextTable.IsMissing(text))
            return;
        if (text.Equals("true", StringComparison.OrdinalIgnoreCase))
            text = "1";
        else if (text.Equals("false", StringComparison.OrdinalIgnoreCase))
            text = "0";

        if (!TextTable.TryParse(text, out double number))
            AddCategory(table, text.ToString(), sample);
        else if (number != _missingValue)
            AddNumber(table, (float)number, sample);
        else if (sample >= 0)
            MissingValueCount++;

        if (_firstNumberLine > 0 && _firstTextLine > 0)
        {
            throw new InvalidDataException(
                Invariant($"Column '{Name}' of '{table.Path}' has a number on line {_firstNumberLine}, but ")
                + Invariant($"'{_firstText}' on line {_firstTextLine}. Write NA for a missing number, and begin ")
                + "every category with a letter.");
        }
    }

    private void AddNumber(TextTable table, float number, int sample)
    {
        if (!float.IsFinite(number))
            throw table.Error($"has an infinite value in column '{Name}'. Write NA for a missing number.");
        _firstNumberLine = _firstNumberLine > 0 ? _firstNumberLine : table.LineNumber;
        _hasOtherThanCodes |= number is not (0 or 1 or 2);
        HasZero |= number == 0;
        HasTwo |= number == 2;
        if (sample >= 0)
            Numbers[sample] = number;
    }

    private void AddCategory(TextTable table, string text, int sample)
    {
        // PLINK has the same rule, without which numbers with a decimal comma or a unit would become categories.
        if (!char.IsLetter(text[0]))
        {
            throw table.Error($"has '{text}' in column '{Name}'. Write a number with a decimal point and nothing "
                + "else, NA for a missing value, and a category with a letter first.");
        }

        if (_firstTextLine == 0)
            (_firstTextLine, _firstText) = (table.LineNumber, text);
        Categories ??= new string?[Numbers.Length];
        if (sample >= 0)
            Categories[sample] = text;
    }
}

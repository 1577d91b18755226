using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Genomics.Formats;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>A phenotype as a column of the view: text, a number, or whether the sample is a case.</summary>
internal sealed class Phenotype(SampleColumn column, bool isQuantitative)
{
    private readonly bool _isStatus = column.HasOnlyCodes && !isQuantitative;

    // PLINK would find no cases in a column of 0 and 1 alone, so that can only mean its --1 coding.
    private readonly int _caseCode = column.HasTwo ? 2 : 1;

    public string Name => column.Name;

    public DataViewType Type => column.Categories is not null ? TextDataViewType.Instance
        : _isStatus ? BooleanDataViewType.Instance
        : NumberDataViewType.Single;

    public bool IsKnown(int sample) =>
        column.IsKnown(sample) && !(_isStatus && column.HasTwo && column.Numbers[sample] == 0);

    /// <summary>A count of 0, 1 or 2 looks just like a status, and a status of 1 alone fits both codings.</summary>
    public string? CodingWarning()
    {
        if (_isStatus && !column.HasTwo && !column.HasZero && column.Numbers.Contains(1))
            return $"'{Name}' has only the value 1, which counts as a case. If it means a control, write 0 for it.";
        int zeros = _isStatus && column.HasTwo ? column.Numbers.AsSpan().Count(0f) : 0;
        return zeros == 0 ? null : $"'{Name}' has only the values 0, 1 and 2, so as in PLINK 1 is a control, 2 is a "
            + Invariant($"case, and the {zeros} sample(s) with 0 are missing.");
    }

    public Delegate CreateGetter(Func<int> sample)
    {
        if (column.Categories is { } categories)
            return new ValueGetter<ReadOnlyMemory<char>>((ref ReadOnlyMemory<char> value) =>
                value = categories[sample()].AsMemory());
        if (_isStatus)
            return new ValueGetter<bool>((ref bool value) => value = column.Numbers[sample()] == _caseCode);
        return new ValueGetter<float>((ref float value) => value = column.Numbers[sample()]);
    }
}

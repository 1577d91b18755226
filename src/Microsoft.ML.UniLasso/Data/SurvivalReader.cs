using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Collects what a survival row has beside its time: the event, the entry time and the stratum.</summary>
internal sealed class SurvivalReader
{
    private readonly DataViewRow _row;
    private readonly DataViewSchema.Column? _entryColumn, _strataColumn;
    private readonly Func<bool> _getEvent;
    private readonly Func<double>? _getEntry;
    private readonly GroupIdReader? _stratumIds;
    private readonly List<double> _times = [], _entries = [];
    private readonly List<bool> _events = [];
    private readonly List<int> _strata = [];

    public SurvivalReader(
        DataViewRow row, DataViewSchema.Column flag, DataViewSchema.Column? entry, DataViewSchema.Column? strata)
    {
        (_row, _entryColumn, _strataColumn) = (row, entry, strata);
        _getEvent = LabelReader.Getter<bool>(row, flag);
        _getEntry = entry is null ? null : LabelReader.NumberGetter(row, entry.Value);
        _stratumIds = strata is null ? null : GroupIdReader.Create(row, strata.Value, "strata");
    }

    /// <summary>The rows that <see cref="IsEverAtRisk"/> has turned down.</summary>
    public long NeverAtRiskCount { get; private set; }

    /// <summary>Whether the current row enters before its time. One that enters after it is an error.</summary>
    public bool IsEverAtRisk(double time)
    {
        double entry = _getEntry?.Invoke() ?? double.NegativeInfinity;
        if (entry < time)
            return true;
        if (entry == time)
        {
            NeverAtRiskCount++;
            return false;
        }

        string place = Invariant($"The entry time column '{_entryColumn?.Name}' is {entry:G7} in row {_row.Position}");
        throw new InvalidOperationException(double.IsNaN(entry)
            ? $"{place} (from 0). Give every row an entry time: 0 if it was followed from the start."
            : Invariant($"{place} (from 0), after the row's time of {time:G7}. ")
                + "Both must count from the same origin: correct or filter such rows.");
    }

    /// <summary>Keeps the current row.</summary>
    public void Add(double time)
    {
        _times.Add(time);
        _events.Add(_getEvent());
        if (_getEntry is not null)
            _entries.Add(_getEntry());
        if (_stratumIds is not null)
            _strata.Add(_stratumIds.Read());
    }

    public SurvivalOutcomes ToOutcomes() => new([.. _times], [.. _events])
    {
        Entries = _getEntry is null ? null : [.. _entries],
        Strata = _stratumIds is null ? null : [.. _strata],
    };

    /// <summary>The values behind the strata's ids; null without strata.</summary>
    public StrataColumn? DescribeStrata()
    {
        if (_strataColumn is not { } column)
            return null;
        string[] values = [.. _stratumIds!.Values.Select(value => Invariant($"{value}"))];
        if (column.Type is not KeyDataViewType key)
        {
            TypeCode type = column.Type is TextDataViewType ? TypeCode.String : Type.GetTypeCode(column.Type.RawType);
            return new StrataColumn(column.Name, type, values, values, KeyCount: 0);
        }

        string[]? keyValues = LabelReader.ReadKeyValues(column);
        string[] names =
            [.. _stratumIds.Values.Select((id, k) => keyValues?.ElementAtOrDefault((int)(uint)id - 1) ?? values[k])];
        return new StrataColumn(column.Name, TypeCode.UInt32, values, names, checked((int)key.Count));
    }

    /// <summary>Whether many rows start where the row before was censored, as the rows of one subject do.</summary>
    public bool LooksLikeStartStop()
    {
        // Whole-number times also match by chance, but then as often in the other order.
        int continued = 0, reversed = 0;
        for (int row = 1; row < _entries.Count; row++)
        {
            continued += _entries[row] == _times[row - 1] && !_events[row - 1] ? 1 : 0;
            reversed += _entries[row - 1] == _times[row] && !_events[row] ? 1 : 0;
        }

        return continued > 3 * reversed + _entries.Count / 20 + 2;
    }
}

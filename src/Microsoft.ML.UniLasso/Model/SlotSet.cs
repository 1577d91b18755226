using System.Collections;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Ascending slots, held as runs, so that nearly all of four million cost no more than a few.</summary>
internal sealed class SlotSet : IReadOnlyList<int>
{
    private readonly int[] _starts;

    // The number of slots before each run, and then of all.
    private readonly int[] _before;

    /// <summary>The set of some runs, which ascend and are not empty.</summary>
    public SlotSet(IReadOnlyList<(int Start, int Length)> runs)
    {
        _starts = new int[runs.Count];
        _before = new int[runs.Count + 1];
        for (int run = 0; run < runs.Count; run++)
        {
            _starts[run] = runs[run].Start;
            _before[run + 1] = _before[run] + runs[run].Length;
        }
    }

    public static SlotSet Empty { get; } = new([]);

    public int Count => _before[^1];

    public IEnumerable<(int Start, int Length)> Runs =>
        _starts.Select((start, run) => (start, _before[run + 1] - _before[run]));

    public int this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            int run = LastAtMost(_before, index);
            return _starts[run] + index - _before[run];
        }
    }

    public static SlotSet Of(IEnumerable<int> ascending)
    {
        if (ascending is SlotSet set)
            return set;
        var runs = new List<(int Start, int Length)>();
        foreach (int slot in ascending)
        {
            if (runs.Count > 0 && runs[^1].Start + runs[^1].Length == slot)
                runs[^1] = (runs[^1].Start, runs[^1].Length + 1);
            else
                runs.Add((slot, 1));
        }

        return new SlotSet(runs);
    }

    /// <summary>The other slots below a count.</summary>
    public SlotSet Complement(int count)
    {
        var gaps = new List<(int Start, int Length)>();
        int end = 0;
        foreach ((int start, int length) in Runs.Append((count, 0)))
        {
            if (start > end)
                gaps.Add((end, start - end));
            end = start + length;
        }

        return new SlotSet(gaps);
    }

    /// <summary>The slot's position in the set, or -1.</summary>
    public int IndexOf(int slot)
    {
        int run = LastAtMost(_starts, slot);
        if (run < 0)
            return -1;
        int index = _before[run] + (slot - _starts[run]);
        return index < _before[run + 1] ? index : -1;
    }

    public bool IsSameAs(SlotSet other) =>
        _starts.AsSpan().SequenceEqual(other._starts) && _before.AsSpan().SequenceEqual(other._before);

    public IEnumerator<int> GetEnumerator()
    {
        for (int run = 0; run < _starts.Length; run++)
        {
            for (int index = _before[run]; index < _before[run + 1]; index++)
                yield return _starts[run] + index - _before[run];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static int LastAtMost(int[] ascending, int value)
    {
        int found = Array.BinarySearch(ascending, value);
        return found >= 0 ? found : ~found - 1;
    }
}

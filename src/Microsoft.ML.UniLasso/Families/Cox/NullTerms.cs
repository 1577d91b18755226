using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// The terms of the partial likelihood at η = 0, in the order of the rows: one for each event time, or several at one
/// of Efron's ties. Each has a weight m and a denominator D, which grows along a stratum. The sums of m / Dᵏ over any
/// run of terms are kept at hand.
/// </summary>
internal sealed class NullTerms
{
    /// <summary>The highest power k.</summary>
    public const int Powers = 8;

    // What a pooled feature's column may miss in the rows where it is 0, in standard deviations: float32 rounding.
    private const double Negligible = 2e-6;

    // For each term, Σ m / Dᵏ from it to the end of its stratum. The first term is the largest, so differences are
    // safe.
    private readonly double[] _tails;

    private NullTerms(EventTable events, double totalCurvature)
    {
        TotalCurvature = totalCurvature;
        int rows = events.Order.Rows.Length;
        (FirstTerms, TermEnds) = (new int[rows], new int[rows]);
        Terms = new Term[events.LastRows.Length + events.EfronTies.Sum(tie => tie.Terms.Length - 1)];
        EventsBefore = new int[Terms.Length + 1];
        _tails = new double[Terms.Length * Powers];
        ListTerms(events);

        // A feature with a share ρ of stored values moves the other rows' fits by about ρ^1.5 / events.
        double squares = events.Own.Select((own, row) => own * own * (events.Shares?[row] ?? 1)).Sum();
        double eventCount = events.Total * events.Total / squares;
        MostValues = (int)(rows * Math.Min(Math.Pow(Negligible * eventCount, 2.0 / 3), 0.5));
    }

    public Term[] Terms { get; }

    /// <summary>For each row, the first term in whose risk set it is.</summary>
    public int[] FirstTerms { get; }

    /// <summary>For each row, the end of its stratum's terms.</summary>
    public int[] TermEnds { get; }

    /// <summary>At the first term of each time, and at the end, the number of rows with an event before it.</summary>
    public int[] EventsBefore { get; }

    /// <summary>The sum of all rows' curvatures.</summary>
    public double TotalCurvature { get; }

    /// <summary>The most stored values of a feature whose other rows may be pooled.</summary>
    public int MostValues { get; }

    /// <summary>
    /// Null with late entries, whose denominators rise and fall, or with weights whose powers overflow.
    /// </summary>
    public static NullTerms? TryCreate(EventTable events, double totalCurvature)
    {
        bool hasTinyWeight = Array.Exists(events.Weights, weight => weight is > 0 and < 1e-25);
        return events.Order.HasLateEntries || events.Total == 0 || hasTinyWeight
            ? null
            : new NullTerms(events, totalCurvature);
    }

    /// <summary>Σ m / Dᵏ for k = 1, 2 and so on, over a run of terms that is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SumPowers(int start, int end, int stratumEnd, Span<double> sums)
    {
        for (int k = 0; k < Powers; k++)
            sums[k] = _tails[start * Powers + k] - (end < stratumEnd ? _tails[end * Powers + k] : 0);
    }

    [MethodImpl(Jit.InnerLoop)]
    private void ListTerms(EventTable events)
    {
        int[] starts = events.Order.StratumStarts;
        for (int stratum = 0, count = 0, nextTie = 0, eventRows = 0; stratum + 1 < starts.Length; stratum++)
        {
            int first = count;
            double atRisk = 0;
            for (int row = starts[stratum]; row < starts[stratum + 1]; row++)
            {
                FirstTerms[row] = count;
                atRisk += events.Weights[row];
                eventRows += events.Own[row] > 0 ? 1 : 0;
                double tied = events.Tied[row];
                if (tied == 0)
                    continue;

                bool isTie = nextTie < events.EfronTies.Length && events.EfronTies[nextTie].LastRow == row;
                ReadOnlySpan<(double, double)> terms = isTie ? events.EfronTies[nextTie].Terms : [(tied, 0)];
                nextTie += isTie ? 1 : 0;
                foreach ((double weight, double fraction) in terms)
                {
                    Terms[count] = new Term(weight, fraction, atRisk - fraction * tied, atRisk, terms.Length);
                    count++;
                }

                EventsBefore[count] = eventRows;
            }

            TermEnds.AsSpan(starts[stratum]..starts[stratum + 1]).Fill(count);
            SumTails(first, count);
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    private void SumTails(int start, int end)
    {
        for (int term = end - 1; term >= start; term--)
        {
            double value = Terms[term].Weight, inverse = 1 / Terms[term].Denominator;
            for (int k = 0; k < Powers; k++)
            {
                value *= inverse;
                _tails[term * Powers + k] = value + (term + 1 < end ? _tails[(term + 1) * Powers + k] : 0);
            }
        }
    }

    /// <param name="Weight">m.</param>
    /// <param name="Fraction">The fraction of the tied events that has left.</param>
    /// <param name="Denominator">D.</param>
    /// <param name="AtRisk">The weight of the time's full risk set.</param>
    /// <param name="TiedTerms">The number of terms that its time has.</param>
    internal readonly record struct Term(
        double Weight, double Fraction, double Denominator, double AtRisk, int TiedTerms);
}

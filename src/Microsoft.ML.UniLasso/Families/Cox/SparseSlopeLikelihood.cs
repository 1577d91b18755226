using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// A pooled feature's partial likelihood, at the cost of its listed rows. Rows where it is 0 keep their risk, so a
/// term's denominator is its null value D plus δ, the change in the risk of the listed rows so far. Along a run of
/// terms between two listed rows δ is constant, and sums over the run are series in δ of the sums of m / Dᵏ.
/// </summary>
internal sealed class SparseSlopeLikelihood(CoxStart start, NullTerms terms) : SlopeLikelihood
{
    private const int Powers = NullTerms.Powers;

    // Up to this δ / D the series are exact to about 1e-10. Beyond it, the run's terms are summed one by one.
    private const double LargestRatio = 0.03;

    private const double LargestLogRisk = 300;

    private readonly EventTable _events = start.Events;
    private double[] _risks = [], _residuals = [], _curvatures = [], _shares = [], _powers = [];
    private bool[] _isEvent = [];
    private Run[] _runs = [];
    private int _runCount;

    public override ReadOnlySpan<double> Residuals => _residuals;

    public override ReadOnlySpan<double> Curvatures => _curvatures;

    public override ReadOnlySpan<double> Shares => _events.Shares is null ? [] : _shares;

    public override SlopeDerivatives Start(FeatureSample sample)
    {
        if (_risks.Length < sample.Length)
        {
            int length = 2 * sample.Length;
            (_risks, _residuals, _curvatures) = (new double[length], new double[length], new double[length]);
            (_shares, _powers, _runs) = (new double[length], new double[length * Powers], new Run[length]);
            _isEvent = new bool[length];
        }

        FindRuns(sample);
        MoveTo(sample, 0);
        return Differentiate(sample);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override double MoveTo(FeatureSample sample, double slope)
    {
        // The feature is not centred here, which would change the risk of the pooled rows.
        Span<double> risks = _risks.AsSpan(0, sample.Length);
        VectorKernels.Affine(sample.X, slope, slope * sample.Mean, risks);
        VectorKernels.Clamp(risks, -LargestLogRisk, LargestLogRisk, risks);
        ReadOnlySpan<double> weights = sample.Weights;
        double loss = 0;
        for (int i = 0; i < sample.ListedRows.Length; i++)
            loss -= _isEvent[i] ? weights[i] * risks[i] : 0;
        ExpLogKernels.Exp(risks);
        VectorKernels.Multiply<double>(risks, weights, risks);

        double risk = 0;
        for (int k = 0; k < _runCount; k++)
        {
            ref Run run = ref _runs[k];
            double eventRisk = 0;
            risk = run.StartsStratum ? 0 : risk;
            for (int i = run.FirstListed; i < run.EndListed; i++)
            {
                risk += risks[i];
                eventRisk += _isEvent[i] ? risks[i] : 0;
            }

            loss += SumTerms(ref run, _powers.AsSpan(k * Powers, Powers), risk, eventRisk);
        }

        return loss;
    }

    [MethodImpl(Jit.InnerLoop)]
    public override SlopeDerivatives Differentiate(FeatureSample sample)
    {
        ReadOnlySpan<double> x = sample.X, weights = sample.Weights;
        _residuals.AsSpan(0, sample.Length).Clear();
        _curvatures.AsSpan(0, sample.Length).Clear();

        // The pooled rows' curvature is what the listed rows leave of the total, which a rare feature barely changes.
        double mean = sample.Mean, score = 0, diagonal = mean * mean * terms.TotalCurvature, secondMoment = 0;
        double hazard = 0, squares = 0;
        for (int k = _runCount - 1; k >= 0; k--)
        {
            ref Run run = ref _runs[k];
            hazard += run.Sums.Step;
            squares += run.Sums.Square;
            for (int i = run.FirstListed; i < run.EndListed; i++)
            {
                double risk = _risks[i], value = x[i] + mean, flag = _isEvent[i] ? 1 : 0;
                double expected = risk * (hazard - flag * run.Sums.MissedStep);
                double curvature = expected - risk * (risk * (squares - flag * run.Sums.MissedSquare)) * _shares[i];
                _residuals[i] = flag * weights[i] - expected;
                _curvatures[i] = curvature > 0 ? curvature : 0;
                score += value * _residuals[i];
                diagonal += (x[i] * x[i] - mean * mean) * _curvatures[i];
                secondMoment += value * value * expected;
            }

            if (run.StartsStratum)
                (hazard, squares) = (0, 0);
        }

        return new SlopeDerivatives(
            score, diagonal, _events.Order.IsNested ? diagonal : secondMoment - SquaredMeans(sample));
    }

    [MethodImpl(Jit.InnerLoop)]
    public override bool RanksEventsFirst(FeatureSample sample, int sign)
    {
        double largest = 0;
        for (int k = 0; k < _runCount; k++)
        {
            ref Run run = ref _runs[k];
            double lowestEvent = double.PositiveInfinity;
            int pooledEvents = terms.EventsBefore[run.End] - terms.EventsBefore[run.Start];
            largest = run.StartsStratum ? double.NegativeInfinity : largest;
            for (int i = run.FirstListed; i < run.EndListed; i++)
            {
                double value = sign * (sample.X[i] + sample.Mean);
                largest = Math.Max(largest, value);
                lowestEvent = _isEvent[i] ? Math.Min(lowestEvent, value) : lowestEvent;
                pooledEvents -= _isEvent[i] ? 1 : 0;
            }

            bool hasPooledRows = terms.Terms[run.Start].AtRisk > run.Weight * (1 + 1e-12);
            if (lowestEvent < largest || (lowestEvent < 0 && hasPooledRows) || (pooledEvents > 0 && largest > 0))
                return false;
        }

        return true;
    }

    /// <summary>Groups the listed rows by the first term that they are at risk in. Some are at risk in none.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void FindRuns(FeatureSample sample)
    {
        ReadOnlySpan<int> rows = sample.ListedRows;
        _runCount = 0;
        int stratumEnd = -1;
        for (int i = 0; i < rows.Length; i++)
        {
            (int first, int end) = (terms.FirstTerms[rows[i]], terms.TermEnds[rows[i]]);
            _isEvent[i] = _events.Order.Rows.Events[rows[i]];
            _shares[i] = _events.Shares?[rows[i]] ?? 1;
            if (first == end)
                continue;
            if (end != stratumEnd || first != _runs[_runCount - 1].Start)
            {
                bool startsStratum = end != stratumEnd;
                double before = startsStratum ? 0 : _runs[_runCount - 1].Weight;
                if (!startsStratum)
                    _runs[_runCount - 1].End = first;
                _runs[_runCount] = new Run
                {
                    Start = first,
                    End = end,
                    FirstListed = i,
                    Weight = before,
                    StartsStratum = startsStratum
                };
                _runCount++;
                stratumEnd = end;
            }

            ref Run run = ref _runs[_runCount - 1];
            run.EndListed = i + 1;
            run.Weight += sample.Weights[i];
            run.EventWeight += _isEvent[i] ? sample.Weights[i] : 0;
        }

        for (int k = 0; k < _runCount; k++)
        {
            // Where a listed row is among Efron's tied events, δ differs from term to term of the tie.
            ref Run run = ref _runs[k];
            int tied = terms.Terms[run.Start].TiedTerms;
            run.SeriesStart = run.Start + (run.EventWeight > 0 && tied > 1 ? tied : 0);
            if (run.SeriesStart == run.End)
                continue;
            run.LargestChange = LargestRatio * terms.Terms[run.SeriesStart].Denominator;
            terms.SumPowers(
                run.SeriesStart, run.End, terms.TermEnds[rows[run.FirstListed]], _powers.AsSpan(k * Powers, Powers));
        }
    }

    /// <summary>Fills in a run's sums, and returns its Σ m log((D + δ) / D).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SumTerms(ref Run run, ReadOnlySpan<double> powers, double risk, double eventRisk)
    {
        double change = risk - run.Weight;
        bool converges = run.SeriesStart < run.End && Math.Abs(change) <= run.LargestChange;
        int end = converges ? run.SeriesStart : run.End;
        run.Sums = default;
        double loss = end > run.Start ? SumOneByOne(ref run, end, risk, eventRisk) : 0;
        if (!converges)
            return loss;

        // Horner's rule, for log(1 + ε), 1 / (1 + ε) and 1 / (1 + ε)².
        ReadOnlySpan<double> reciprocals = [1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6, 1.0 / 7, 1.0 / 8];
        double logs = 0, step = 0, square = 0;
        for (int k = Powers - 1; k >= 0; k--)
        {
            logs = powers[k] * reciprocals[k] - change * logs;
            square = step - change * square;
            step = powers[k] - change * step;
        }

        run.Sums.Step += step;
        run.Sums.Square += square;
        return loss + change * logs;
    }

    [MethodImpl(Jit.InnerLoop)]
    private double SumOneByOne(ref Run run, int end, double risk, double eventRisk)
    {
        double loss = 0;
        for (int index = run.Start; index < end; index++)
        {
            ref readonly NullTerms.Term term = ref terms.Terms[index];
            double fraction = index < run.SeriesStart ? term.Fraction : 0;
            double pooled = Math.Max(term.Denominator - (run.Weight - fraction * run.EventWeight), 0);
            double denominator = pooled + risk - fraction * eventRisk;
            loss += term.Weight * Math.Log(denominator / term.Denominator);
            run.Sums.Add(term.Weight, fraction, denominator);
        }

        return loss;
    }

    /// <summary>
    /// Σ m x̄² over the terms, where x̄ is the feature's mean over a term's risk set, weighted by risk.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private double SquaredMeans(FeatureSample sample)
    {
        double sum = 0, ofRiskSet = 0;
        for (int k = 0; k < _runCount; k++)
        {
            ref Run run = ref _runs[k];
            double ofEvents = 0;
            ofRiskSet = run.StartsStratum ? 0 : ofRiskSet;
            for (int i = run.FirstListed; i < run.EndListed; i++)
            {
                double term = _risks[i] * (sample.X[i] + sample.Mean);
                ofRiskSet += term;
                ofEvents += _isEvent[i] ? term : 0;
            }

            sum += ofRiskSet * (ofRiskSet * run.Sums.Square - 2 * ofEvents * run.Sums.SquareOnce)
                + ofEvents * (ofEvents * run.Sums.SquareTwice);
        }

        return sum;
    }

    /// <summary>The listed rows that join the risk set at one time, and the terms until the next ones join.</summary>
    private struct Run
    {
        public int FirstListed, EndListed;

        /// <summary>Its terms. The series may cover those from the second number on.</summary>
        public int Start, SeriesStart, End;

        public bool StartsStratum;

        /// <summary>The weight of all listed rows at risk, and that of the listed events at its first time.</summary>
        public double Weight, EventWeight;

        /// <summary>The largest δ that the series can take.</summary>
        public double LargestChange;

        /// <summary>Over its terms, at the slope last moved to.</summary>
        public TermSums Sums;
    }
}

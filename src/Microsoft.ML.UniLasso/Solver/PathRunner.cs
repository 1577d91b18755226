using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Runs fits that share their columns: side by side, or in step so that one KKT pass serves all.</summary>
internal sealed class PathRunner
{
    // Fits that move in step are all in memory at once. With few columns, their row vectors would outweigh the data.
    private const int LargestGroup = 12;
    private const int LeastValuesPerRow = 1000;

    private readonly ColumnStore _columns;
    private readonly Workers _workers;
    private readonly long _storedValues;
    private readonly bool _isLarge, _movesInStep;

    public PathRunner(ColumnStore columns, SolverLimits limits, Workers workers)
    {
        (_columns, _workers) = (columns, workers);
        for (int column = 0; column < columns.FeatureCount; column++)
            _storedValues += columns.StoredValues(column);
        _isLarge = limits.SharedPassValues == 0
            || _storedValues > Math.Max(limits.SharedPassValues, (long)LeastValuesPerRow * columns.AllRows.Length);
        _movesInStep = _isLarge || columns.NeedsSharedPasses;
    }

    /// <summary>
    /// Whether so many fits are small beside the columns, and in memory together anyway. They are then left to the
    /// caller, since going on with one saves a pass over all columns and its Hessian.
    /// </summary>
    public bool KeepsFits(int count) => _isLarge && count <= LargestGroup;

    /// <summary>Solves the null model, after which the fit knows its λ_max.</summary>
    public void Start(PathFit fit) => Advance([fit], _workers);

    /// <summary>Runs each fit to its end, and disposes it unless <see cref="KeepsFits"/>.</summary>
    public void Finish(int count, Func<int, PathFit> create)
    {
        // Fits of the same columns have the same norms, so any of them may start the Gram matrix.
        GramMatrix? gram = null;
        try
        {
            FinishAll(count, index =>
            {
                PathFit fit = create(index);
                Interlocked.CompareExchange(ref gram, _columns.CreateGram(fit.Problem.Norms, _workers), null);
                fit.SharedGram = gram;
                return fit;
            });
        }
        finally
        {
            gram?.Dispose();
        }
    }

    private void FinishAll(int count, Func<int, PathFit> create)
    {
        if (count > 1 && !_movesInStep)
        {
            // A fit holds its window's residuals, and about as many vectors again for its loss and its steps.
            long bytesEach = 3L * PathFit.WindowLength * _columns.AllRows.Length * sizeof(float);
            _workers.Holding(bytesEach, _storedValues * sizeof(float))
                .For(count, index => FinishGroup(index, 1, create, _workers.Serial, keeps: false));
            return;
        }

        for (int first = 0; first < count; first += LargestGroup)
            FinishGroup(first, Math.Min(LargestGroup, count - first), create, _workers, KeepsFits(count));
    }

    private void FinishGroup(int first, int count, Func<int, PathFit> create, Workers workers, bool keeps)
    {
        var fits = new PathFit?[count];
        try
        {
            workers.For(count, k => fits[k] = create(first + k));
            PathFit[] running = fits!;
            while (running.Length > 0)
            {
                Advance(running, workers);
                running = Array.FindAll(running, fit => !fit.IsFinished);
            }
        }
        finally
        {
            if (!keeps)
                Array.ForEach(fits, fit => fit?.Dispose());
        }
    }

    private void Advance(PathFit[] fits, Workers workers)
    {
        var strongSets = new ReadOnlyMemory<int>[fits.Length];
        var checks = new KktCheck?[fits.Length];
        workers.For(fits.Length, k => strongSets[k] = fits[k].OpenWindow());
        _columns.Fetch(strongSets, workers);
        workers.For(fits.Length, k => checks[k] = fits[k].SolveWindow());
        _columns.CheckKkt(Array.FindAll(checks, check => check is not null)!, workers);
        workers.For(fits.Length, k => fits[k].CloseWindow());
    }
}

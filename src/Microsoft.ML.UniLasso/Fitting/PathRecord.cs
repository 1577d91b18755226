using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// What one fit has found so far along the grid, in its loss's units. A later fit can go on from its end.
/// </summary>
internal sealed class PathRecord
{
    public List<PathPoint> Points { get; } = [];

    /// <summary>A fold's held-out error at each point; null if it is undefined there, or this is not a fold.</summary>
    public FoldErrors? HeldOut { get; set; }

    /// <inheritdoc cref="Loss.Centre"/>
    public double Centre { get; private set; }

    /// <inheritdoc cref="Loss.Scale"/>
    public double Scale { get; private set; }

    public bool HasIntercept { get; private set; }

    public double NullLoss { get; private set; }

    /// <summary>About the share of the null loss that the best column alone could explain.</summary>
    public double BestSingleShare { get; private set; }

    /// <summary>The share of the null loss that each point explains.</summary>
    public List<double> Explained { get; } = [];

    /// <summary>The positions that reached the limit on iterations.</summary>
    public IEnumerable<int> Unconverged => Enumerable.Range(0, Points.Count).Where(index => !Points[index].Converged);

    public void Add(PathPoint point, PathFit fit)
    {
        if (Points.Count == 0)
        {
            (Centre, Scale, HasIntercept) = (fit.Loss.Centre, fit.Loss.Scale, fit.Loss.HasIntercept);
            (NullLoss, BestSingleShare) = (fit.NullLoss, fit.BestSingleGain / fit.NullLoss);
        }

        Points.Add(point);
        Explained.Add(1 - point.Loss / NullLoss);
    }

    public void Truncate(int length)
    {
        CollectionsMarshal.SetCount(Points, length);
        CollectionsMarshal.SetCount(Explained, length);
        if (HeldOut is not null)
            CollectionsMarshal.SetCount(HeldOut.Errors, length);
    }
}

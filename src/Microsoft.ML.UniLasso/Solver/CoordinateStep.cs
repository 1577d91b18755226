using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso;

/// <summary>Coordinate descent on the quadratic model, for active sets too large to factorise.</summary>
internal sealed class CoordinateStep(FitState state, Workers workers) : IStep
{
    private const int MostSweeps = 100;

    private readonly WeightedColumns _columns = new(state.Problem.Columns);
    private readonly List<int> _moving = [];
    private bool _hasWeights;

    public StepResult Take(in StepRequest request)
    {
        Loss loss = state.Problem.Loss;
        if (!_hasWeights || !loss.IsQuadratic)
        {
            loss.HoldCurvature(request.Eta);
            _columns.SetWeights(loss.Curvature);
            _hasWeights = true;
        }

        _columns.SetResidual(request.Residual);
        _moving.Clear();
        foreach (int column in state.Working)
        {
            if (state.Coefficients[column] != 0 || column == state.Problem.Columns.Intercept || state.Violation(column) > 0)
                _moving.Add(column);
        }

        // The model is worth minimising only until the next gradient would change it: by new entrants, or by curvature.
        double total = 0, last;
        int sweeps = 0;
        do
        {
            workers.ThrowIfCanceled();
            total += last = Sweep();
        }
        while (++sweeps < MostSweeps && last > Math.Max(0.1 * request.NegligibleGain, 1e-3 * total));

        return new StepResult(total, IsComplete: true);
    }

    public void Dispose() => _columns.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep()
    {
        double[] coefficients = state.Coefficients, penalties = state.Problem.Penalties;
        double gain = 0;
        foreach (int column in CollectionsMarshal.AsSpan(_moving))
        {
            double curvature = _columns.Squares(column), old = coefficients[column], threshold = state.Lambda * penalties[column];
            double pull = _columns.Dot(column), target = pull + curvature * old;
            double excess = (column == state.Problem.Columns.Intercept ? Math.Abs(target) : state.Usable(target)) - threshold;
            double value = excess > 0 && curvature > 0 ? Math.CopySign(excess, target) / curvature : 0, step = value - old;
            if (step == 0)
                continue;
            gain += step * (pull - curvature * step / 2) - threshold * (Math.Abs(value) - Math.Abs(old));
            coefficients[column] = value;
            _columns.Move(column, step);
        }

        return gain;
    }
}

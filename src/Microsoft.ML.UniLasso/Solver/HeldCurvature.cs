using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Decides when the Hessian that a fit holds is worth computing and factorising again.</summary>
internal sealed class HeldCurvature(FitState state)
{
    // Renewing k columns costs about as much as k over this many steps.
    private const int ColumnsPerStep = 12;

    private readonly Loss _loss = state.Problem.Loss;
    private RowVector _eta;
    private double _lambda, _totalCurvature;
    private int _extraSteps;

    /// <summary>Corrects a step for the overall change in curvature since it was held.</summary>
    public double StepScale => _totalCurvature / _loss.TotalCurvature;

    public bool RenewIfStale(in StepRequest request, int activeCount)
    {
        if (_eta.Length == 0)
            _eta = state.Scratch.Rent();
        else if (!IsStale(request, activeCount))
            return false;

        _loss.HoldCurvature(request.Eta);
        request.Eta.Span.CopyTo(_eta.Span);
        (_lambda, _totalCurvature, _extraSteps) = (state.Lambda, _loss.TotalCurvature, 0);
        return true;
    }

    private bool IsStale(in StepRequest request, int activeCount)
    {
        if (state.HasRidge && (state.Lambda < 0.85 * _lambda || state.Lambda > _lambda))
            return true;
        if (request.WasShortened || _loss.IsQuadratic)
            return request.WasShortened;

        // As in ski rental: buy once the steps paid for an old Hessian add up to the price of a new one.
        _extraSteps += request.Iteration >= 2 ? 1 : 0;
        if (_extraSteps > activeCount / ColumnsPerStep)
            return LargestChange(request.Eta) > 0.02;

        // Where rows saturate, curvature falls with λ. An old Hessian would understate the gain, and stop too soon.
        return state.Lambda <= _lambda / 2 && LargestChange(request.Eta) > 0.5;
    }

    /// <summary>No row's curvature has changed by more than about exp of this.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double LargestChange(RowVector eta)
    {
        Span<Vector<float>> now = eta.Span.Lanes(), then = _eta.Span.Lanes();
        Vector<float> largest = default;
        for (int i = 0; i < now.Length; i++)
            largest = Simd.Max(largest, Vector.Abs(now[i] - then[i]));
        return Simd.Largest(largest);
    }
}

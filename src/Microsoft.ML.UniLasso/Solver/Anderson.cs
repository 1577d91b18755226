using System.Numerics.Tensors;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Anderson acceleration: guesses the limit of a slowly converging sequence of vectors, as the mix of its last few
/// members whose steps most nearly cancel. skglm's AndersonAcceleration speeds up coordinate descent in the same way.
/// </summary>
internal sealed class Anderson(int length)
{
    /// <summary>The members needed for a guess.</summary>
    public const int Depth = 6;

    private readonly int _padded = Simd.Pad(length);
    private readonly List<double[]> _members = [];
    private int _count;

    /// <summary>Room for the next member.</summary>
    public double[] Next()
    {
        if (_count == _members.Count)
            _members.Add(new double[_padded]);
        _count++;
        return _members[_count - 1];
    }

    /// <summary>Given enough members, the way from the last to the guess. The sequence then starts anew.</summary>
    public double[]? TakeJump()
    {
        if (_count < Depth)
            return null;
        _count = 0;
        for (int k = 0; k + 1 < Depth; k++)
            TensorPrimitives.Subtract<double>(_members[k + 1], _members[k], _members[k]);

        using var factor = new LdlFactor();
        factor.Reserve(Depth);
        double[] shares = new double[factor.Capacity];
        for (int k = 0; k + 1 < Depth; k++)
        {
            for (int other = 0; other < k; other++)
                shares[other] = VectorKernels.Dot(_members[k], _members[other]);
            double squares = VectorKernels.Dot(_members[k], _members[k]);
            factor.Append(shares, Math.Max(factor.Eliminate(shares, squares), 1e-10 * squares + 1e-200));
        }

        shares.AsSpan(0, Depth - 1).Fill(1);
        factor.Solve(shares);

        // A member lies behind the last one by all the steps after it.
        double[] jump = _members[^1];
        Array.Clear(jump);
        double total = shares.Sum(), behind = 0;
        for (int k = 1; k + 1 < Depth; k++)
        {
            behind -= shares[k - 1] / total;
            TensorPrimitives.MultiplyAdd<double>(_members[k], behind, jump, jump);
        }

        return jump;
    }
}

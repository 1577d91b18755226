using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>
/// Running sums. Four values are added up first, so that only one addition in four waits for the last.
/// </summary>
internal static unsafe class ScanKernels
{
    /// <summary>sums[i] = start + values[0] + … + values[i]. Returns the last.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Forward(ReadOnlySpan<double> values, Span<double> sums, double start)
    {
        fixed (double* source = values, target = sums[..values.Length])
            return Scan(source, target, values.Length, 1, start);
    }

    /// <summary>sums[i] = start + values[i] + … + values[^1]. Returns the first.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Backward(ReadOnlySpan<double> values, Span<double> sums, double start)
    {
        fixed (double* source = values, target = sums[..values.Length])
            return Scan(source + values.Length - 1, target + values.Length - 1, values.Length, -1, start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scan(double* source, double* target, int count, nint step, double sum)
    {
        for (; count >= 4; count -= 4, source += 4 * step, target += 4 * step)
        {
            double one = source[0], two = one + source[step];
            double three = two + source[2 * step], four = three + source[3 * step];
            (target[0], target[step], target[2 * step]) = (sum + one, sum + two, sum + three);
            sum += four;
            target[3 * step] = sum;
        }

        for (; count > 0; count--, source += step, target += step)
        {
            sum += *source;
            *target = sum;
        }

        return sum;
    }
}

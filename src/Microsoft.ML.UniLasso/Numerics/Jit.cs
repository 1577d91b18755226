using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics;

internal static class Jit
{
    /// <summary>
    /// Optimised from the first call, because most fits end before the runtime would recompile it. Never inlined,
    /// because that uses up the caller's inlining budget and leaves the vector operations inside as calls.
    /// </summary>
    public const MethodImplOptions InnerLoop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}

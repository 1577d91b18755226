using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>
/// One row. For survival, <see cref="Y"/> is the time and <see cref="Flag"/> the event; for binary data both are the
/// label.
/// </summary>
internal sealed class Example
{
    public const int FoldCount = 10;

    public VBuffer<float> Features { get; set; }

    public float Y { get; set; }

    public bool Flag { get; set; }

    public float Weight { get; set; } = 1;

    public int Fold { get; set; }
}

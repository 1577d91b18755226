namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>Hands out zeroed row vectors, and frees them together.</summary>
internal sealed unsafe class RowScratch(int paddedRows) : IDisposable
{
    private readonly List<NativeBuffer> _buffers = [];

    public RowVector Rent() => RentOfLength(paddedRows);

    public RowVector RentOfLength(int length)
    {
        _buffers.Add(NativeBuffer.Zeroed<float>(length));
        return new RowVector((float*)_buffers[^1].Pointer, length, _buffers[^1]);
    }

    public RowVector[] Rent(int count)
    {
        var vectors = new RowVector[count];
        for (int k = 0; k < count; k++)
            vectors[k] = Rent();
        return vectors;
    }

    /// <summary>The values, in single precision.</summary>
    public RowVector RentCopy(double[] values)
    {
        RowVector copy = Rent();
        Span<float> target = copy.Span;
        for (int row = 0; row < target.Length; row++)
            target[row] = (float)values[row];
        return copy;
    }

    public void Dispose() => _buffers.ForEach(buffer => buffer.Dispose());
}

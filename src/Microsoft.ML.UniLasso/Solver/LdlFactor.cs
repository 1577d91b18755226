using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// L D Lᵀ in double precision, of a positive definite matrix that gains rows one by one. Vectors have
/// <see cref="Capacity"/> entries, which are 0 from <see cref="Size"/> on.
/// </summary>
internal sealed unsafe class LdlFactor : IDisposable
{
    private NativeBuffer _lower = new(0);
    private double[] _pivots = [], _inversePivots = [], _row = [];

    public int Size { get; private set; }

    public int Capacity { get; private set; }

    // An odd number of cache lines, so that a row's entries spread over the cache sets.
    private int Stride => Capacity + 8;

    public double Pivot(int slot) => _pivots[slot];

    /// <summary>An entry of L below the diagonal.</summary>
    public double this[int row, int column] => Column(column)[row];

    [MethodImpl(Jit.InnerLoop)]
    public void Reserve(int size)
    {
        if (size <= Capacity)
            return;
        using NativeBuffer old = _lower;
        int oldStride = Stride;
        Capacity = Simd.Pad(Math.Max(size, Capacity < 512 ? Math.Max(2 * Capacity, 64) : Capacity + Capacity / 2));
        _lower = NativeBuffer.Zeroed<double>((long)Capacity * Stride);
        for (int slot = 0; slot < Size; slot++)
            new Span<double>((double*)old.Pointer + (long)slot * oldStride, Size)[slot..].CopyTo(Below(slot));
        Array.Resize(ref _pivots, Capacity);
        Array.Resize(ref _inversePivots, Capacity);
        _row = new double[Capacity];
    }

    /// <summary>
    /// Turns a new row's entries against the filled slots into its row of L, and returns the pivot that it would have.
    /// </summary>
    public double Eliminate(double[] entries, double diagonal)
    {
        Forward(entries);
        Span<double> solved = _row.AsSpan(0, Simd.Pad(Size)), row = entries.AsSpan(0, solved.Length);
        row.CopyTo(solved);
        VectorKernels.Multiply<double>(solved, _inversePivots, row);
        return diagonal - VectorKernels.Dot(solved, row);
    }

    /// <summary>Fills the next slot with the result of <see cref="Eliminate"/>.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Append(double[] row, double pivot)
    {
        for (int slot = 0; slot < Size; slot++)
            Column(slot)[Size] = row[slot];
        SetPivot(Size, pivot);
        Size++;
    }

    public void Clear()
    {
        for (int slot = 0; slot < Size; slot++)
        {
            Below(slot).Clear();
            SetPivot(slot, 0);
        }

        Size = 0;
    }

    /// <summary>x ← L⁻¹ x.</summary>
    public void Forward(double[] x)
    {
        fixed (double* values = x)
            TriangleKernels.Forward(Column(0), Stride, Size, values);
    }

    /// <summary>x ← (L D Lᵀ)⁻¹ x.</summary>
    public void Solve(double[] x)
    {
        Forward(x);
        VectorKernels.Multiply<double>(x.AsSpan(0, Simd.Pad(Size)), _inversePivots, x);
        fixed (double* values = x)
            TriangleKernels.Backward(Column(0), Stride, Size, values);
    }

    public void Dispose() => _lower.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Column(int slot) => (double*)_lower.Pointer + (long)slot * Stride;

    /// <summary>A column from its diagonal down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Below(int slot) => new(Column(slot) + slot, Size - slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetPivot(int slot, double pivot) =>
        (_pivots[slot], _inversePivots[slot]) = (pivot, pivot == 0 ? 0 : 1 / pivot);
}

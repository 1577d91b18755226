using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// L D Lᵀ of a positive definite matrix that gains and loses rows, each in O(k²). A removed row leaves an empty slot
/// until <see cref="Compact"/>. Vectors have <see cref="Capacity"/> entries, zero outside the filled slots.
/// </summary>
internal sealed unsafe class LdlFactor : IDisposable
{
    private NativeBuffer _lower = new(0);
    private double[] _pivots = [], _inversePivots = [], _row = [];

    /// <summary>The slots in use, empty ones included.</summary>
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
        SetPivot(Size++, pivot);
    }

    /// <summary>
    /// Empties a slot. What its column explained of the later rows goes back to them as a rank-one update.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Remove(int slot)
    {
        double weight = _pivots[slot];
        Array.Clear(_row);
        Below(slot).CopyTo(_row.AsSpan(slot));
        Below(slot).Clear();
        for (int earlier = 0; earlier < slot; earlier++)
            Column(earlier)[slot] = 0;
        SetPivot(slot, 0);

        fixed (double* x = _row)
        {
            for (int later = slot + 1; later < Size; later++)
            {
                double entry = x[later], old = _pivots[later];
                if (entry == 0)
                    continue;
                x[later] = 0;
                SetPivot(later, old + weight * entry * entry);
                TriangleKernels.Rotate(Column(later), x, later, Size, entry, weight * entry * _inversePivots[later]);
                weight *= old * _inversePivots[later];
            }
        }

        while (Size > 0 && _pivots[Size - 1] == 0)
            Size--;
    }

    /// <summary>Closes up the empty slots, keeping the order of the others.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Compact()
    {
        Span<int> kept = new int[Size];
        int count = 0;
        for (int slot = 0; slot < Size; slot++)
        {
            kept[count] = slot;
            count += _pivots[slot] != 0 ? 1 : 0;
        }

        kept = kept[..count];
        for (int slot = 0; slot < kept.Length; slot++)
        {
            double* source = Column(kept[slot]), target = Column(slot);
            for (int row = slot + 1; row < kept.Length; row++)
                target[row] = source[kept[row]];
            new Span<double>(target + kept.Length, Size - kept.Length).Clear();
            SetPivot(slot, _pivots[kept[slot]]);
        }

        Truncate(kept.Length);
    }

    public void Clear() => Truncate(0);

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

    [MethodImpl(Jit.InnerLoop)]
    private void Truncate(int size)
    {
        for (int slot = size; slot < Size; slot++)
        {
            Below(slot).Clear();
            SetPivot(slot, 0);
        }

        Size = size;
    }
}

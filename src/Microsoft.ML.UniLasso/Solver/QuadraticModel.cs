using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// What a move d of some variables gains: sᵀd − dᵀHd / 2. Invariant: H = L D Lᵀ and s = L D z, while variables are
/// added, removed and moved, so the best move is L⁻ᵀ z and gains zᵀDz / 2. Each variable has a slot. A removed one
/// leaves its slot empty, with zeros in L, D and z, until <see cref="Compact"/>. L is float32, as H's entries are.
/// </summary>
internal sealed unsafe class QuadraticModel : IDisposable
{
    /// <summary>How many variables can be offered at once.</summary>
    public const int MostCandidates = 32;

    private readonly RowVector[] _candidates = new RowVector[MostCandidates];
    private NativeBuffer? _lower, _vectors;
    private double[] _pivots = [], _inversePivots = [], _z = [], _trial = [];
    private float[] _rotations = [];
    private RowVector _row;

    // The size when the candidates were eliminated, and their number.
    private int _firstCandidate, _candidateCount;

    /// <summary>The slots in use, empty ones included.</summary>
    public int Size { get; private set; }

    /// <summary>The length of vectors by slot.</summary>
    public int Capacity => _pivots.Length;

    private static int Height
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => PanelKernels.Height;
    }

    private int PaddedSize => (Size + Height - 1) & -Height;

    private int Stride => Capacity + Simd.Width;

    private float* Lower => _lower is null ? null : (float*)_lower.Pointer;

    public void Reserve(int size)
    {
        if (size <= Capacity)
            return;
        int capacity = Math.Max(size, Math.Max(Capacity + Capacity / 2, 128));
        capacity = (Simd.Pad(capacity) + Height - 1) & -Height;
        using NativeBuffer? old = _lower;
        _lower = NativeBuffer.Zeroed<float>(PanelKernels.Offset(capacity));
        long bytes = PanelKernels.Offset(PaddedSize) * sizeof(float);
        if (old is not null)
            Buffer.MemoryCopy(old.Pointer, _lower.Pointer, bytes, bytes);
        Array.Resize(ref _pivots, capacity);
        Array.Resize(ref _inversePivots, capacity);
        Array.Resize(ref _z, capacity);
        _trial = new double[capacity];

        _vectors?.Dispose();
        _vectors = NativeBuffer.Zeroed<float>((1 + MostCandidates) * Stride);
        _row = new RowVector((float*)_vectors.Pointer, capacity, _vectors);
        for (int c = 0; c < MostCandidates; c++)
            _candidates[c] = new RowVector(_row.Pointer + (1 + c) * Stride, capacity, _vectors);
    }

    /// <summary>Sets s, by slot.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void SetSlopes(ReadOnlySpan<double> slopes)
    {
        Debug.Assert(slopes.Length == Size, "There must be a slope for each slot.");
        Span<float> x = _row.Span[..PaddedSize];
        x[slopes.Length..].Clear();
        int first = x.Length;
        for (int slot = slopes.Length - 1; slot >= 0; slot--)
        {
            x[slot] = (float)slopes[slot];
            first = slopes[slot] != 0 ? slot : first;
        }

        PanelKernels.Forward(Lower, first & -Height, x.Length, _row.Pointer);
        for (int slot = 0; slot < x.Length; slot++)
            _z[slot] = x[slot] * _inversePivots[slot];
    }

    /// <summary>
    /// Zeroed room for the entries of H of each of some candidates, by slot. Its entry with candidate k goes where it
    /// would if k were in slot <see cref="Size"/> + k.
    /// </summary>
    public ReadOnlySpan<RowVector> OpenBatch(int count)
    {
        (_firstCandidate, _candidateCount) = (Size, count);
        int length = Math.Max(Simd.Pad(Size + count), PaddedSize);
        foreach (RowVector candidate in _candidates.AsSpan(0, (count + 3) & -4))
            candidate.Span[..length].Clear();
        return _candidates.AsSpan(0, count);
    }

    /// <summary>Takes out of the candidates what the variables explain.</summary>
    public void EliminateBatch()
    {
        if (_candidateCount == 1)
            PanelKernels.Forward(Lower, first: 0, PaddedSize, _candidates[0].Pointer);
        else
            PanelKernels.ForwardMany(Lower, PaddedSize, _candidates[0].Pointer, Stride, _candidateCount);
    }

    /// <summary>
    /// The parts of a candidate's diagonal entry and of its slope that the variables explain. Candidates must come in
    /// order, and each may then be appended.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Explain(int candidate, out double curvature, out double slope)
    {
        Span<Vector<float>> row = _row.Span[..Simd.Pad(Size)].Lanes(), x = _candidates[candidate].Span.Lanes();
        Span<Vector<double>> inversePivots = _inversePivots.Lanes(), z = _z.Lanes();
        Vector<double> squares = default, products = default;
        for (int i = 0; i < row.Length; i++)
        {
            Vector<double> low = Vector.WidenLower(x[i]), high = Vector.WidenUpper(x[i]);
            Vector<double> lowShare = low * inversePivots[2 * i], highShare = high * inversePivots[2 * i + 1];
            row[i] = Vector.Narrow(lowShare, highShare);
            squares += low * lowShare + high * highShare;
            products += low * z[2 * i] + high * z[2 * i + 1];
        }

        (curvature, slope) = (Vector.Sum(squares), Vector.Sum(products));
    }

    /// <summary>
    /// Puts the candidate just explained in the next slot, with what is left of its curvature and slope.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Append(int candidate, double pivot, double slope)
    {
        Debug.Assert(Size < Capacity && pivot > 0, "There must be room, and a positive pivot.");
        float* target = Row(Size);
        ReadOnlySpan<float> row = _row.Span[..Size];
        for (int slot = 0; slot < row.Length; slot++)
            target[slot * Height] = row[slot];

        ReadOnlySpan<RowVector> later = _candidates.AsSpan((candidate + 1).._candidateCount);
        Span<double> explained = stackalloc double[MostCandidates];
        MatrixKernels.Correlate(later, [_row], new RowRange(0, Simd.Pad(Size)), explained);
        for (int c = 0; c < later.Length; c++)
            later[c].Span[Size] = (float)(later[c].Span[_firstCandidate + candidate] - explained[c]);

        SetPivot(Size, pivot);
        _z[Size] = slope / pivot;
        Size++;
    }

    /// <summary>Writes the best move, by slot.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetBestMove(Span<float> move)
    {
        move = move[..PaddedSize];
        for (int slot = 0; slot < move.Length; slot++)
            move[slot] = (float)_z[slot];
        fixed (float* x = move)
            PanelKernels.Backward(Lower, move.Length, x);
    }

    /// <summary>The gain of a share of the best move, with something extra for a few slots.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public double TryMove(double share, ReadOnlySpan<int> slots, ReadOnlySpan<double> extras)
    {
        // The move lowers z by Lᵀ times it.
        Span<double> change = _trial.AsSpan(0, Size);
        ReadOnlySpan<double> z = _z.AsSpan(0, change.Length), pivots = _pivots.AsSpan(0, change.Length);
        for (int slot = 0; slot < change.Length; slot++)
            change[slot] = share * z[slot];
        for (int k = 0; k < slots.Length; k++)
        {
            float* row = Row(slots[k]);
            Span<double> earlier = change[..slots[k]];
            double extra = extras[k];
            for (int slot = 0; slot < earlier.Length; slot++)
                earlier[slot] += extra * row[slot * Height];
            change[slots[k]] += extra;
        }

        double gain = 0;
        for (int slot = 0; slot < change.Length; slot++)
            gain += pivots[slot] * change[slot] * (z[slot] - change[slot] / 2);
        return gain;
    }

    /// <summary>Makes the move last tried.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void KeepMove()
    {
        for (int slot = 0; slot < Size; slot++)
            _z[slot] -= _trial[slot];
    }

    /// <summary>
    /// Empties some slots, ascending. What each one's column explained of the later rows goes back to them as a
    /// rank-one update, and all the updates pass over a panel while it is in the cache.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Remove(ReadOnlySpan<int> slots)
    {
        if (slots.IsEmpty)
            return;
        int size = PaddedSize;
        if (_rotations.Length < 2 * size * slots.Length)
            _rotations = new float[3 * size * slots.Length];

        // Each update's weight, and its entry in z, which is updated as if it were one more row of L.
        double[] carried = new double[2 * slots.Length];
        for (int k = 0; k < slots.Length; k++)
        {
            (carried[2 * k], carried[2 * k + 1]) = (_pivots[slots[k]], _z[slots[k]]);
            SetPivot(slots[k], 0);
            _z[slots[k]] = 0;
            float* row = Row(slots[k]);
            for (int slot = 0; slot < slots[k]; slot++)
                row[slot * Height] = 0;
        }

        fixed (float* rotations = _rotations)
        {
            for (int top = slots[0] & -Height; top < size; top += Height)
            {
                for (int k = 0; k < slots.Length && slots[k] < top + Height; k++)
                {
                    float* steps = rotations + 2L * k * size;
                    UpdatePanel(top, slots[k], steps, steps + size, ref carried[2 * k], ref carried[2 * k + 1]);
                }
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

        // Entries are written in the order of memory, and each comes from its own place or a later one.
        float** sources = stackalloc float*[Height];
        for (int top = 0; top < Size; top += Height)
        {
            int rows = Math.Clamp(count - top, 0, Height);
            for (int row = 0; row < rows; row++)
                sources[row] = Row(kept[top + row]);
            float* target = Row(top);
            for (int column = 0; column < top + Height; column++, target += Height)
            {
                int source = column < count ? kept[column] * Height : 0;
                for (int row = Math.Max(column + 1 - top, 0); row < Height; row++)
                    target[row] = row < rows ? sources[row][source] : 0;
            }
        }

        for (int slot = 0; slot < Size; slot++)
        {
            SetPivot(slot, slot < count ? _pivots[kept[slot]] : 0);
            _z[slot] = slot < count ? _z[kept[slot]] : 0;
        }

        Size = count;
    }

    public void Clear()
    {
        new Span<float>(Lower, checked((int)PanelKernels.Offset(PaddedSize))).Clear();
        Array.Clear(_pivots);
        Array.Clear(_inversePivots);
        Array.Clear(_z);
        Size = 0;
    }

    public void Dispose()
    {
        _lower?.Dispose();
        _vectors?.Dispose();
    }

    /// <summary>Its entries are <see cref="Height"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float* Row(int slot) => Lower + PanelKernels.Offset(slot & -Height) + (slot & (Height - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetPivot(int slot, double pivot)
    {
        _pivots[slot] = pivot;
        _inversePivots[slot] = pivot == 0 ? 0 : 1 / pivot;
    }

    /// <summary>Applies the rotations of the panels above, and works out those of this one's diagonal block.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void UpdatePanel(int top, int removed, float* steps, float* gains, ref double weight, ref double entryInZ)
    {
        float* panel = Lower + PanelKernels.Offset(top), x = stackalloc float[2 * Simd.Width];
        var column = new Span<float>(panel + removed * Height, Height);
        column.CopyTo(new Span<float>(x, Height));
        column.Clear();
        PanelKernels.Rotate(panel, removed + 1, top, steps, gains, x);
        for (int slot = Math.Max(top, removed + 1); slot < top + Height; slot++)
        {
            double step = x[slot - top], old = _pivots[slot];
            x[slot - top] = 0;
            SetPivot(slot, old + weight * step * step);
            double gain = weight * step * _inversePivots[slot];
            weight *= old == 0 ? 1 : old * _inversePivots[slot];
            entryInZ -= step * _z[slot];
            _z[slot] += gain * entryInZ;
            steps[slot] = (float)step;
            gains[slot] = (float)gain;
            PanelKernels.Rotate(panel, slot, slot + 1, steps, gains, x);
        }
    }
}

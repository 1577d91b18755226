using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// One fit's Gram matrix H, which is never formed: it is a multiple of the shared one, corrected in the few rows that
/// the fit holds out.
/// </summary>
/// <param name="store">The columns.</param>
/// <param name="shared">The columns of the shared matrix.</param>
/// <param name="factor">The fit's weights over the shared ones.</param>
/// <param name="differences">What must be added to that multiple of the shared weights.</param>
/// <param name="rows">Where that is not 0.</param>
/// <param name="scratch">The fit's own.</param>
internal sealed class FoldGram(
    ColumnStore store, RowVector[] shared, double factor, RowVector differences, RowRange rows, RowScratch scratch)
{
    private readonly RowVector _room = scratch.Rent(), _byColumn = scratch.RentOfLength(shared[0].Length);
    private readonly double[] _corrections = new double[shared.Length];

    /// <summary>result[k × partners.Length + c] = H[partners[c], group[k]]. It needs a row vector for each k.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetEntries(ReadOnlySpan<int> partners, ReadOnlySpan<int> group, RowVector[] room, Span<double> result)
    {
        result[..(partners.Length * group.Length)].Clear();
        for (int k = 0; k < group.Length; k++)
            WeighHeldOut(store.Expand(group[k], room[k]), room[k]);
        store.Correlate(partners, room.AsSpan(0, group.Length), rows, result);
        for (int k = 0; k < group.Length; k++)
        {
            Span<float> entries = shared[group[k]].Span;
            Span<double> own = result.Slice(k * partners.Length, partners.Length);
            for (int c = 0; c < own.Length; c++)
                own[c] += factor * entries[partners[c]];
        }
    }

    /// <summary>result[c] = Σ H[wanted[c], columns[k]] × values[k].</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Multiply(
        ReadOnlySpan<int> wanted, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Span<double> result)
    {
        // H is symmetric, so it is enough to read the columns of whichever list is shorter.
        RowVector vector = _byColumn;
        var all = new RowRange(0, vector.Length);
        if (columns.Length < wanted.Length)
        {
            MatrixKernels.Combine(new Selection(shared, columns, columns.Length), values, all, vector);
            for (int c = 0; c < wanted.Length; c++)
                result[c] = vector.Span[wanted[c]];
        }
        else
        {
            vector.Span.Clear();
            for (int k = 0; k < columns.Length; k++)
                vector.Span[columns[k]] = (float)values[k];
            MatrixKernels.Correlate(new Selection(shared, wanted, wanted.Length), [vector], all, result);
        }

        store.Combine(columns, values, rows, _room);
        WeighHeldOut(_room, _room);
        store.Correlate(wanted, [_room], rows, _corrections);
        for (int c = 0; c < wanted.Length; c++)
            result[c] = factor * result[c] + _corrections[c];
    }

    private void WeighHeldOut(RowVector x, RowVector result) => VectorKernels.Multiply<float>(
        x.Span[rows.Start..rows.End], differences.Span[rows.Start..], result.Span[rows.Start..]);
}

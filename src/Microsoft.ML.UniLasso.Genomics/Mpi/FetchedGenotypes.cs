using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// Rank 0's copies of other ranks' variants, still packed. Each travels at most once in a fit, and then serves all its
/// folds. Past the memory budget they go to temporary files, as other columns do.
/// </summary>
internal sealed unsafe class FetchedGenotypes(
    MpiThread ranks, Recipient fit, Shares shares, int sampleCount, FitContext context) : IDisposable
{
    // What one request brings in, so that the replies stay small beside the copies.
    private const int MostRequestBytes = 1 << 26;

    private readonly SparseArena _arena = new(context.Memory);
    private readonly nint[] _starts = new nint[shares.RemoteCount];
    private readonly int _firstSlot = shares.Start(1), _bytesEach = (sampleCount + 3) / 4;

    /// <summary>The genotypes of a slot that has been fetched.</summary>
    public byte* this[int slot] => (byte*)Volatile.Read(ref _starts[slot - _firstSlot]);

    /// <summary>Whether a slot is another rank's variant.</summary>
    public bool IsRemote(int slot) => (uint)(slot - _firstSlot) < (uint)_starts.Length;

    /// <summary>Brings in those of the slots that rank 0 lacks. Any thread may call it.</summary>
    public void Fetch(IEnumerable<int> slots)
    {
        IEnumerable<int> missing = slots.Where(slot => IsRemote(slot) && this[slot] is null);
        if (!missing.Any())
            return;
        lock (_starts)
        {
            foreach (int[] batch in missing.Distinct().Order().Chunk(Math.Max(MostRequestBytes / _bytesEach, 1)))
                FetchAscending(batch);
        }
    }

    public void Dispose() => _arena.Dispose();

    private void FetchAscending(int[] slots)
    {
        var request = new Request(RequestKind.Fetch, new Message().Add(fit))
        {
            Parts = shares.Parts((rank, part) => part.AddAll(shares.Among(slots, rank))),
            Sizes = (0, slots.Length),
        };
        MessageReader[] replies = ranks.Ask(request, context.Workers);
        int floatsEach = Simd.Pad((_bytesEach + MappedGenotypes.Slack) / sizeof(float) + 1);
        for (int rank = 1; rank < replies.Length; rank++)
        {
            foreach (int slot in shares.Among(slots, rank))
            {
                void* copy = _arena.AllocateDense(floatsEach).Pointer;
                replies[rank].ReadAll<byte>().CopyTo(new Span<byte>(copy, _bytesEach));
                Volatile.Write(ref _starts[slot - _firstSlot], (nint)copy);
            }
        }
    }
}

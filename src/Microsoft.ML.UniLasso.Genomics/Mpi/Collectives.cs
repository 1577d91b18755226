using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// Collectives over all ranks, rooted at rank 0. MPI's blocking calls spin for as long as they wait, so these start the
/// non-blocking ones and sleep between tests.
/// </summary>
/// <param name="mpi">The library, started on this thread.</param>
/// <param name="mostRoundBytes">What one scatter or gather carries for all ranks. MPI counts bytes in an int.</param>
internal sealed unsafe class Collectives(MpiLibrary mpi, int mostRoundBytes)
{
    // Data moves only while both sides call MPI, so a transfer stays awake for longer and then sleeps the least.
    private const double IdleSpinMicroseconds = 100, TransferSpinMicroseconds = 2000;

    // While a rank waits for another's work, a sleep adds at most this share to the wait.
    private const double SleepShare = 0.03;
    private const int LeastSleepMicroseconds = 50, MostSleepMicroseconds = 20_000, TestsPerTurn = 4;

    private readonly nint _ranks = mpi.DuplicateWorld();

    public int Rank { get; } = mpi.Rank();

    public int Size { get; } = mpi.Size();

    /// <summary>The bytes that this rank has had from MPI, or passed to it, once for each receiver.</summary>
    public long Bytes { get; private set; }

    public static void Wait(MpiLibrary mpi, nint request, bool isTransfer, Action? meanwhile = null)
    {
        long start = Stopwatch.GetTimestamp();
        for (int tests = 1; !mpi.IsComplete(request); tests++)
        {
            if (tests % TestsPerTurn > 0)
                continue;
            meanwhile?.Invoke();
            double waited = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
            double sleep = isTransfer ? 0 : waited * SleepShare;
            if (waited < (isTransfer ? TransferSpinMicroseconds : IdleSpinMicroseconds))
                Thread.Yield();
            else
                Libc.Sleep((int)Math.Clamp(sleep, LeastSleepMicroseconds, MostSleepMicroseconds));
        }
    }

    public void Broadcast<T>(Span<T> values, bool isTransfer)
        where T : unmanaged
    {
        int count = values.Length * sizeof(T);
        fixed (T* first = values)
            Wait(mpi, mpi.Broadcast(first, count, _ranks), isTransfer);
        Bytes += (long)count * (Rank == 0 ? Size - 1 : 1);
    }

    /// <summary>Every rank's number, once the last of them has got here.</summary>
    public int[] AllGather(int own, Action? meanwhile = null)
    {
        int[] all = new int[Size];
        fixed (int* first = all)
            Wait(mpi, mpi.AllGather(&own, sizeof(int), first, _ranks), isTransfer: false, meanwhile);
        Bytes += 2L * sizeof(int) * (Size - 1);
        return all;
    }

    /// <param name="lengths">Of each rank's part. Rank 0 has none.</param>
    /// <param name="parts">On rank 0, all parts; on another rank, room for its own at its index.</param>
    public void Scatter(int[] lengths, Memory<byte>[] parts) => Move(lengths, parts, isToRoot: false);

    /// <param name="lengths">Of each rank's part. Rank 0 has none.</param>
    /// <param name="parts">On rank 0, room for all parts; on another rank, its own at its index.</param>
    public void Gather(int[] lengths, Memory<byte>[] parts) => Move(lengths, parts, isToRoot: true);

    private void Move(int[] lengths, Memory<byte>[] parts, bool isToRoot)
    {
        int piece = Math.Max(mostRoundBytes / Size, 1);
        int[] counts = new int[Size], offsets = new int[Size];
        byte[] staged = GC.AllocateUninitializedArray<byte>(
            Rank == 0 ? lengths.Sum(length => Math.Min(length, piece)) : 0);
        for (long done = 0, longest = lengths.Max(); done < longest; done += piece)
        {
            for (int rank = 1; rank < Size; rank++)
            {
                counts[rank] = (int)Math.Clamp(lengths[rank] - done, 0, piece);
                offsets[rank] = offsets[rank - 1] + counts[rank - 1];
            }

            Span<byte> Piece(int rank) => counts[rank] == 0 ? [] : parts[rank].Span.Slice((int)done, counts[rank]);
            for (int rank = 1; rank < Size && Rank == 0 && !isToRoot; rank++)
                Piece(rank).CopyTo(staged.AsSpan(offsets[rank]));
            MoveRound(staged, counts, offsets, Piece(Rank), isToRoot);
            for (int rank = 1; rank < Size && Rank == 0 && isToRoot; rank++)
                staged.AsSpan(offsets[rank], counts[rank]).CopyTo(Piece(rank));
        }
    }

    private void MoveRound(byte[] staged, int[] counts, int[] offsets, Span<byte> own, bool isToRoot)
    {
        fixed (byte* all = staged, mine = own)
        fixed (int* count = counts, offset = offsets)
        {
            nint request = isToRoot
                ? mpi.Gather(all, count, offset, mine, own.Length, _ranks)
                : mpi.Scatter(all, count, offset, mine, own.Length, _ranks);
            Wait(mpi, request, isTransfer: true);
        }

        Bytes += Rank == 0 ? counts.Sum() : own.Length;
    }
}

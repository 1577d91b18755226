using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// How rank 0 tells the others to drop the request that they are working on: a broadcast on a communicator of its own,
/// which they test for meanwhile.
/// </summary>
internal sealed unsafe class StopSignal(MpiLibrary mpi)
{
    private readonly nint _ranks = mpi.DuplicateWorld();
    private readonly byte[] _byte = GC.AllocateArray<byte>(1, pinned: true);
    private nint? _pending;
    private int _completed;

    /// <summary>On rank 0, the signals that it has sent.</summary>
    public int Sent => _completed + (_pending is null ? 0 : 1);

    /// <summary>On rank 0. Until the next <see cref="Settle"/>, calling it again does nothing.</summary>
    public void Send() => Begin();

    /// <summary>On another rank. Once this is true, it must not be asked again before <see cref="Settle"/>.</summary>
    public bool HasArrived()
    {
        if (!mpi.IsComplete(Begin()))
            return false;
        (_pending, _completed) = (null, _completed + 1);
        return true;
    }

    /// <summary>All ranks complete the signals sent so far, so that a late one cannot stop the next request.</summary>
    public void Settle(int sent)
    {
        for (; _completed < sent; _completed++)
        {
            Collectives.Wait(mpi, Begin(), isTransfer: false);
            _pending = null;
        }
    }

    private nint Begin()
    {
        _pending ??= mpi.Broadcast((void*)Marshal.UnsafeAddrOfPinnedArrayElement(_byte, 0), 1, _ranks);
        return _pending.Value;
    }
}

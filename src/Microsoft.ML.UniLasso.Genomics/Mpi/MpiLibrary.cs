using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// The MPI library that belongs to the launcher. A handle is an int in MPICH and a pointer in Open MPI; on 64-bit Linux
/// both are passed in the same place, so one set of calls serves both. An error in a call makes MPI end all ranks.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    public const string PathVariable = "UNILASSO_MPI_LIBRARY";

    // From MPICH's mpi.h. Its ABI, which Intel MPI and MVAPICH share, fixes them.
    private const int MpichWorld = 0x44000000, MpichByte = 0x4c00010d;
    private const int ThreadFunneled = 1, Root = 0;

    private static readonly string[] s_mpich = ["libmpich.so.12", "libmpi.so.12"], s_openMpi = ["libmpi.so.40"];

    private readonly nint _library, _world, _byte, _test;

    private MpiLibrary(nint library, string name)
    {
        (_library, Name) = (library, name);
        if (!NativeLibrary.TryGetExport(library, "MPI_Igatherv", out _))
            throw new DllNotFoundException($"'{name}' is not a library of MPI 3 or later. Correct {PathVariable}.");
        bool isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world);
        (_world, _byte) = isOpenMpi ? (world, Export("ompi_mpi_byte")) : (MpichWorld, MpichByte);
        _test = Export("MPI_Test");
    }

    public string Name { get; }

    public static MpiLibrary Load()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            throw new PlatformNotSupportedException("Fits over MPI need 64-bit Linux. Here, fit in one process.");

        // UCX, which both libraries may load, would take over the signals that .NET turns into exceptions.
        Libc.SetUnlessSet("UCX_ERROR_SIGNALS\0"u8, "\0"u8);

        // The caller of Abort has said why.
        Libc.SetUnlessSet("MPIR_CVAR_SUPPRESS_ABORT_MESSAGE\0"u8, "1\0"u8);

        (string[] names, string remedy) = Candidates();
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
                return new MpiLibrary(library, name);
        }

        throw new DllNotFoundException(
            $"The MPI library cannot be loaded (tried {string.Join(", ", names)}). {remedy}");
    }

    /// <summary>All later calls must come from the same thread.</summary>
    public void Start()
    {
        int provided;
        ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(
            null, null, ThreadFunneled, &provided);
    }

    public void Finish() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    /// <summary>Ends all ranks at once, and gives the launcher its exit code.</summary>
    public void Abort(int code) => ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_world, code);

    public int Rank() => OfWorld("MPI_Comm_rank");

    public int Size() => OfWorld("MPI_Comm_size");

    /// <summary>A communicator of all ranks, whose collectives are ordered apart from those of any other.</summary>
    public nint DuplicateWorld()
    {
        nint copy = 0;
        ((delegate* unmanaged<nint, nint*, int>)Export("MPI_Comm_dup"))(_world, &copy);
        return copy;
    }

    /// <summary>Like the other collectives, it returns a request for <see cref="IsComplete"/>.</summary>
    public nint Broadcast(void* bytes, int count, nint ranks)
    {
        nint request = 0;
        ((delegate* unmanaged<void*, int, nint, int, nint, nint*, int>)Export("MPI_Ibcast"))(
            bytes, count, _byte, Root, ranks, &request);
        return request;
    }

    public nint AllGather(void* own, int count, void* all, nint ranks)
    {
        nint request = 0;
        ((delegate* unmanaged<void*, int, nint, void*, int, nint, nint, nint*, int>)Export("MPI_Iallgather"))(
            own, count, _byte, all, count, _byte, ranks, &request);
        return request;
    }

    public nint Scatter(byte* all, int* counts, int* offsets, byte* own, int count, nint ranks)
    {
        nint request = 0, function = Export("MPI_Iscatterv");
        ((delegate* unmanaged<byte*, int*, int*, nint, byte*, int, nint, int, nint, nint*, int>)function)(
            all, counts, offsets, _byte, own, count, _byte, Root, ranks, &request);
        return request;
    }

    public nint Gather(byte* all, int* counts, int* offsets, byte* own, int count, nint ranks)
    {
        nint request = 0, function = Export("MPI_Igatherv");
        ((delegate* unmanaged<byte*, int, nint, byte*, int*, int*, nint, int, nint, nint*, int>)function)(
            own, count, _byte, all, counts, offsets, _byte, Root, ranks, &request);
        return request;
    }

    /// <summary>Lets MPI make progress. A request must not be used again once this has returned true.</summary>
    public bool IsComplete(nint request)
    {
        int flag;
        long* status = stackalloc long[8];
        ((delegate* unmanaged<nint*, int*, void*, int>)_test)(&request, &flag, status);
        return flag != 0;
    }

    private static (string[] Names, string Remedy) Candidates()
    {
        const string Otherwise = $"on every node, or set {PathVariable} to the library's path.";
        if (Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path)
            return ([path], $"Correct {PathVariable}, or unset it.");
        return Launcher.IsForMpich ? (s_mpich, $"Install MPICH (apt install mpich) or load its module {Otherwise}")
            : Launcher.IsForOpenMpi
                ? (s_openMpi, $"Install Open MPI (apt install openmpi-bin) or load its module {Otherwise}")
            : ([.. s_mpich, .. s_openMpi], $"Install MPICH or Open MPI (apt install mpich) {Otherwise}");
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);

    private int OfWorld(string function)
    {
        int result;
        ((delegate* unmanaged<nint, int*, int>)Export(function))(_world, &result);
        return result;
    }
}

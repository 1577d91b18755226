using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>
/// Asks Linux to back a block with 2 MB pages. In a virtual machine, faulting in 4 KB pages can take half of a whole
/// fit. It is only a hint, so nothing depends on its success.
/// </summary>
internal static unsafe class HugePages
{
    private const int PageBytes = 1 << 21, UseHugePages = 14;

    private static readonly nint s_advise = OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address) ? address : 0;

    /// <summary>For a block that will be filled, since touching a page anywhere makes all of it resident.</summary>
    public static void Request(Block block, long bytes)
    {
        nint start = ((nint)block.Pointer + PageBytes - 1) & -PageBytes;
        nint end = ((nint)block.Pointer + (nint)bytes) & -PageBytes;
        if (s_advise != 0 && end > start)
            _ = ((delegate* unmanaged<nint, nint, int, int>)s_advise)(start, end - start, UseHugePages);
    }
}

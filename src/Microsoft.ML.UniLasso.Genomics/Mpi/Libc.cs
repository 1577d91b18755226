using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>What the C library can do and .NET cannot.</summary>
internal static unsafe class Libc
{
    private static readonly nint s_usleep = Export("usleep"), s_setenv = Export("setenv");

    /// <summary>Thread.Sleep takes at least a millisecond, which is longer than many requests do.</summary>
    public static void Sleep(int microseconds) => ((delegate* unmanaged<int, int>)s_usleep)(microseconds);

    /// <summary>Sets a variable where native code sees it. Both texts must end with a zero.</summary>
    public static void SetUnlessSet(ReadOnlySpan<byte> variable, ReadOnlySpan<byte> value)
    {
        fixed (byte* name = variable, text = value)
            ((delegate* unmanaged<byte*, byte*, int, int>)s_setenv)(name, text, 0);
    }

    private static nint Export(string name) => NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), name);
}

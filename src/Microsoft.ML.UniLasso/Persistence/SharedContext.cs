namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// The context in which stock components are built and saved. A new context scans ML.NET's assemblies on its first
/// load, which costs more than a small fit, and using the user's would advance its random numbers.
/// </summary>
internal static class SharedContext
{
    private static MLContext? s_context;

    public static MLContext For(string? tempFolder = null)
    {
        MLContext? context = Volatile.Read(ref s_context);
        tempFolder ??= Path.GetTempPath();
        if (context?.TempFilePath == tempFolder)
            return context;

        context = new MLContext(seed: 0) { TempFilePath = tempFolder };
        Volatile.Write(ref s_context, context);
        return context;
    }
}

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

    /// <summary>Refuses a folder in which ML.NET could not unpack a model, before a fit's work is spent.</summary>
    public static void RequireUsable(string? tempFolder)
    {
        tempFolder ??= Path.GetTempPath();
        try
        {
            Directory.CreateDirectory(Path.Combine(tempFolder, "unilasso-" + Path.GetRandomFileName())).Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException(
                $"ML.NET builds a model in a temporary folder, but none can be made in '{tempFolder}'. "
                + $"Set MLContext.TempFilePath to a folder that this process can write to. {error.Message}",
                error);
        }
    }
}

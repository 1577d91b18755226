namespace Microsoft.ML.UniLasso.Files;

/// <summary>Saves text so that an old file stays whole until the new one is complete. The Reporting package compiles this file too.</summary>
internal static class AtomicFile
{
    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (!Directory.Exists(folder))
            throw new DirectoryNotFoundException($"Cannot save '{path}', because its folder does not exist.");

        string temporary = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (var writer = new StreamWriter(file) { NewLine = "\n" })
            {
                write(writer);
                writer.Flush();
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}

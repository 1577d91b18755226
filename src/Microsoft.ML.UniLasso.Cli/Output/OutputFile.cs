namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>A file that is written under a temporary name, and replaces the old one only when it is whole.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _destination;
    private readonly string? _temporary;
    private readonly FileStream _stream;

    private OutputFile(string path)
    {
        Name = path;

        // Renaming would replace a device such as /dev/null, rather than write to it.
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd")
        {
            _destination = path;
            _stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            return;
        }

        _destination = Resolve(path);
        _temporary = Path.Combine(Path.GetDirectoryName(_destination)!, $".unilasso-{Path.GetRandomFileName()}");
        _stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite);
        if (!OperatingSystem.IsWindows() && File.Exists(_destination))
            File.SetUnixFileMode(_stream.SafeFileHandle, File.GetUnixFileMode(_destination));
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>Starts the file, if one is named. Call it before the work, so that a wrong path costs no waiting.</summary>
    /// <param name="path">The value of the flag.</param>
    /// <param name="flag">The flag, for messages.</param>
    /// <param name="otherPaths">The command's other files, which this one must not replace.</param>
    public static OutputFile? Start(string? path, string flag, params string?[] otherPaths)
    {
        if (path is null)
            return null;
        if (path is "" or "-" || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw ToolException.Usage($"{flag} needs the name of a file, and '{path}' is not one.");
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (otherPaths.Any(other => !string.IsNullOrEmpty(other) && Resolve(other).Equals(Resolve(path), comparison)))
            throw ToolException.Usage($"{flag} would overwrite {path}, which this command also uses. Choose another name.");

        try
        {
            return new OutputFile(path);
        }
        catch (DirectoryNotFoundException)
        {
            throw new ToolException($"Cannot write {path}: its folder does not exist.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new ToolException($"Cannot write {path}: you may not create files in its folder.");
        }
    }

    /// <summary>Puts the files in place, once all of them are on disk.</summary>
    public static void Commit(CancellationToken cancellation, params OutputFile?[] files)
    {
        foreach (var file in files.OfType<OutputFile>())
        {
            file._stream.Flush(flushToDisk: file._temporary is not null);
            file._stream.Dispose();
        }

        cancellation.ThrowIfCancellationRequested();
        foreach (var file in files)
        {
            if (file?._temporary is { } temporary)
                File.Move(temporary, file._destination, overwrite: true);
        }
    }

    public void Write(Action<Stream> write) => write(_stream);

    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public void WriteText(Action<TextWriter> write)
    {
        using var writer = new StreamWriter(_stream, bufferSize: 1 << 16, leaveOpen: true);
        write(writer);
    }

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        finally
        {
            if (_temporary is not null)
                File.Delete(_temporary);
        }
    }

    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}

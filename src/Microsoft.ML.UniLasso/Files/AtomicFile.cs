namespace Microsoft.ML.UniLasso.Files;

/// <summary>
/// A file that is written under a temporary name, and replaces the old one only when it is complete. It keeps the old
/// file's permissions, and writes through a symbolic link.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string _destination;
    private readonly string? _temporary;
    private readonly FileStream _stream;

    public AtomicFile(string path)
    {
        // Renaming would replace a device such as /dev/null, rather than write to it.
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd")
        {
            _destination = path;
            _stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            return;
        }

        _destination = Resolve(path);
        string? folder = Path.GetDirectoryName(_destination);
        if (!Directory.Exists(folder))
            throw new DirectoryNotFoundException($"Cannot save '{path}', because its folder does not exist.");
        _temporary = Path.Combine(folder, $".unilasso-{Path.GetRandomFileName()}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite };
        if (OperatingSystem.IsWindows() || !File.Exists(_destination))
        {
            _stream = new FileStream(_temporary, options);
            return;
        }

        // Creating with the mode keeps a private file private from the start; setting it again undoes the umask.
        UnixFileMode mode = File.GetUnixFileMode(_destination);
        options.UnixCreateMode = mode;
        _stream = new FileStream(_temporary, options);
        File.SetUnixFileMode(_stream.SafeFileHandle, mode);
    }

    public Stream Stream => _stream;

    /// <summary>Saves text, with line feeds.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        using var file = new AtomicFile(path);
        file.WriteText(writer =>
        {
            writer.NewLine = "\n";
            write(writer);
        });
        file.Close();
        file.Commit();
    }

    /// <summary>The full path of the file that a path leads to, through any links.</summary>
    public static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>Writes UTF-8 without a byte-order mark.</summary>
    public void WriteText(Action<TextWriter> write)
    {
        using var writer = new StreamWriter(_stream, bufferSize: 1 << 16, leaveOpen: true);
        write(writer);
    }

    /// <summary>Puts all content on disk. The old file is still in place.</summary>
    public void Close()
    {
        _stream.Flush(flushToDisk: _temporary is not null);
        _stream.Dispose();
    }

    /// <summary>Replaces the old file, after <see cref="Close"/>.</summary>
    public void Commit()
    {
        if (_temporary is not null)
            File.Move(_temporary, _destination, overwrite: true);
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
}

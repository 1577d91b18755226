using System.IO.MemoryMappedFiles;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>A block backed by a temporary file that only this user can read.</summary>
internal sealed unsafe class MappedFile : Block
{
    private readonly FileStream? _file;
    private readonly MemoryMappedFile? _map;
    private readonly MemoryMappedViewAccessor? _view;

    public MappedFile(string folder, long bytes)
    {
        string path = Path.Combine(folder, $"unilasso-{Guid.NewGuid():N}.tmp");
        try
        {
            _file = Create(path, bytes);
            _map = MemoryMappedFile.CreateFromFile(
                _file, null, bytes, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
            _view = _map.CreateViewAccessor();
            Pointer = (void*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Dispose();
            string size = FormattableString.Invariant($"{bytes / 1e6:N0} MB");
            throw new IOException(
                $"The features exceed the memory budget, and a temporary file of {size} could not be made in " +
                $"'{folder}'. Free some disk space, point MLContext.TempFilePath at another folder, or raise " +
                $"{nameof(UniLassoOptions.MemoryBudget)}. {error.Message}",
                error);
        }
    }

    protected override void Free()
    {
        // Closing the handle first keeps the view from flushing data that nobody will read.
        _view?.SafeMemoryMappedViewHandle.Dispose();
        _view?.Dispose();
        _map?.Dispose();
        _file?.Dispose();
    }

    private static FileStream Create(string path, long bytes)
    {
        // Writing to a mapped page of a full disk kills the process, so the space is claimed now. Some file systems
        // ignore that claim; for them, the free space is checked too.
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            PreallocationSize = bytes,
            BufferSize = 0,
        };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new FileStream(path, options);
        }

        if (new DriveInfo(Path.GetDirectoryName(Path.GetFullPath(path))!).AvailableFreeSpace < bytes)
            throw new IOException("The disk is full.");
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);

        // Without a name, the file is gone when it is closed, even if the process is killed.
        File.Delete(path);
        return file;
    }
}

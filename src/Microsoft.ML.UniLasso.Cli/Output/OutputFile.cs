using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>
/// A file that a flag names. It replaces the old one only when all of the command's files are complete.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private AtomicFile? _file;

    private OutputFile(string path)
    {
        Name = path;

        // Only a trial, so that a process that is killed during its work leaves no temporary file.
        new AtomicFile(path).Dispose();
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    private AtomicFile Opened
    {
        get
        {
            _file ??= new AtomicFile(Name);
            return _file;
        }
    }

    /// <summary>
    /// Starts the file, if one is named. Call it before the work, so that a wrong path costs no waiting.
    /// </summary>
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
        string target = AtomicFile.Resolve(path);
        if (otherPaths.Any(other => other is [_, ..] && AtomicFile.Resolve(other).Equals(target, comparison)))
            throw ToolException.Usage(
                $"{flag} would overwrite {path}, which this command also uses. Choose another name.");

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
        foreach (OutputFile? file in files)
            file?.Opened.Close();
        cancellation.ThrowIfCancellationRequested();
        foreach (OutputFile? file in files)
            file?.Opened.Commit();
    }

    public void Write(Action<Stream> write) => write(Opened.Stream);

    public void WriteText(Action<TextWriter> write) => Opened.WriteText(write);

    public void Dispose() => _file?.Dispose();
}

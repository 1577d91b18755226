namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Temporary files, which only this user can read and which go away with this object.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly List<FileStream> _files = [];

    public FileStream CreateFile()
    {
        var file = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.Write,
            FileShare.Read | FileShare.Delete,
            bufferSize: 1 << 16,
            FileOptions.DeleteOnClose);
        _files.Add(file);
        return file;
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}

using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>Values as they lie in memory, one after another. All ranks run the same build on the same kind of CPU.</summary>
internal sealed class Message
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public Memory<byte> Bytes => MemoryMarshal.AsMemory(_bytes.WrittenMemory);

    public Message Add<T>(T value)
        where T : unmanaged
    {
        Reserve<T>(1)[0] = value;
        return this;
    }

    public Message AddAll<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        values.CopyTo(Add(values.Length).Reserve<T>(values.Length));
        return this;
    }

    /// <summary>Those of the values at some positions.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public Message AddAt<T>(T[] values, ReadOnlySpan<int> positions)
        where T : unmanaged
    {
        Span<T> picked = Reserve<T>(positions.Length);
        for (int k = 0; k < positions.Length; k++)
            picked[k] = values[positions[k]];
        return this;
    }

    public Message AddVectors(RowVector[] vectors)
    {
        Add(vectors.Length);
        Array.ForEach(vectors, vector => AddAll<float>(vector.Span));
        return this;
    }

    private unsafe Span<T> Reserve<T>(int count)
        where T : unmanaged
    {
        if (_bytes.WrittenCount + (long)count * sizeof(T) > Array.MaxLength)
            throw new InvalidOperationException("A message for one rank would exceed 2 GB. Use more ranks.");
        Span<byte> room = _bytes.GetSpan(count * sizeof(T))[..(count * sizeof(T))];
        _bytes.Advance(room.Length);
        return MemoryMarshal.Cast<byte, T>(room);
    }
}

/// <summary>Reads the values of a <see cref="Message"/> in the order in which they were added.</summary>
internal sealed class MessageReader(ReadOnlyMemory<byte> bytes)
{
    private int _position;

    public T Read<T>()
        where T : unmanaged => Take<T>(1)[0];

    public ReadOnlySpan<T> ReadAll<T>()
        where T : unmanaged => Take<T>(Read<int>());

    /// <summary>Puts the values of <see cref="Message.AddAt"/> at some positions.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void ReadInto<T>(T[] values, ReadOnlySpan<int> positions)
        where T : unmanaged
    {
        ReadOnlySpan<T> picked = Take<T>(positions.Length);
        for (int k = 0; k < positions.Length; k++)
            values[positions[k]] = picked[k];
    }

    public RowVector[] ReadVectors(RowScratch memory)
    {
        RowVector[] vectors = memory.Rent(Read<int>());
        Array.ForEach(vectors, vector => ReadAll<float>().CopyTo(vector.Span));
        return vectors;
    }

    private unsafe ReadOnlySpan<T> Take<T>(int count)
        where T : unmanaged
    {
        ReadOnlySpan<byte> taken = bytes.Span.Slice(_position, count * sizeof(T));
        _position += taken.Length;
        return MemoryMarshal.Cast<byte, T>(taken);
    }
}

using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>Values as they lie in memory, one after another.</summary>
internal sealed class Message
{
    private byte[] _bytes = [];
    private int _length;

    public Memory<byte> Bytes => _bytes.AsMemory(0, _length);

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

    /// <summary>Empties the message once it is sent, so that later ones can use its memory.</summary>
    public void Release()
    {
        ArrayPool<byte>.Shared.Return(_bytes);
        (_bytes, _length) = ([], 0);
    }

    private unsafe Span<T> Reserve<T>(int count)
        where T : unmanaged
    {
        long end = _length + (long)count * sizeof(T);
        if (end > Array.MaxLength)
            throw new InvalidOperationException("A message for one rank would exceed 2 GB. Use more ranks.");
        if (end > _bytes.Length)
        {
            byte[] larger = ArrayPool<byte>.Shared.Rent((int)Math.Clamp(2L * _bytes.Length, end, Array.MaxLength));
            Bytes.CopyTo(larger);
            ArrayPool<byte>.Shared.Return(_bytes);
            _bytes = larger;
        }

        Span<byte> room = _bytes.AsSpan(_length..(int)end);
        _length = (int)end;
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

    /// <param name="room">Gives a vector to fill.</param>
    public RowVector[] ReadVectors(Func<RowVector> room)
    {
        var vectors = new RowVector[Read<int>()];
        for (int k = 0; k < vectors.Length; k++)
        {
            vectors[k] = room();
            ReadAll<float>().CopyTo(vectors[k].Span);
        }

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

using System.Collections.Concurrent;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// The collectives of a request, from both sides: a header, the common message, each rank's part, the replies' lengths
/// and the replies. A failure travels as a reply, so the ranks never fall out of step.
/// </summary>
internal sealed class RequestLoop(Collectives ranks, StopSignal stop)
{
    // A header is the kind, the stop signals so far and the common length, then the length of each rank's part.
    private const int HeaderFields = 3;
    private const int StopCheckMilliseconds = 20;

    /// <summary>On rank 0: sends the requests one at a time, until there are no more.</summary>
    public void Drive(RequestQueue requests, ConcurrentDictionary<RequestKind, Traffic> traffic)
    {
        while (requests.Take() is { } request)
        {
            long before = ranks.Bytes;
            Memory<byte>[] replies = Exchange(request, requests);
            Traffic sum = traffic.GetValueOrDefault(request.Kind);
            traffic[request.Kind] = new Traffic(
                sum.Requests + 1,
                sum.Vectors + request.Sizes.Vectors,
                sum.Variants + request.Sizes.Variants,
                sum.Products + request.Sizes.Vectors * request.Sizes.Variants,
                sum.Bytes + ranks.Bytes - before);
            requests.Complete(request, replies);
        }

        // The others may have begun to listen for a signal, and MPI cannot end while a collective is open.
        stop.Send();
        ShareHeader([(int)RequestKind.End, stop.Sent, 0, .. new int[ranks.Size]]);
    }

    /// <summary>On another rank: answers requests until rank 0 ends.</summary>
    public void Serve(CancellationToken cancellation)
    {
        using var server = new ShareServer();
        byte[] room = [];
        while (true)
        {
            int[] header = ShareHeader(new int[HeaderFields + ranks.Size]), lengths = header[HeaderFields..];
            var kind = (RequestKind)header[0];
            if (kind == RequestKind.End)
                return;

            room = room.Length < header[2] ? new byte[header[2]] : room;
            Memory<byte> common = room.AsMemory(0, header[2]);
            var parts = new Memory<byte>[ranks.Size];
            parts[ranks.Rank] = new byte[lengths[ranks.Rank]];
            ranks.Broadcast(common.Span, isTransfer: true);
            ranks.Scatter(lengths, parts);

            MessageReader own = new(parts[ranks.Rank]);
            void Answer(Message reply, CancellationToken token) => server.Answer(kind, new(common), own, reply, token);
            Message answer =
                ReadsAllVariants(kind) ? WorkUntilStopped(Answer, cancellation) : Attempt(Answer, cancellation);
            parts[ranks.Rank] = answer.Bytes;
            ranks.Gather(ranks.AllGather(answer.Bytes.Length), parts);
            answer.Release();
        }
    }

    private static bool ReadsAllVariants(RequestKind kind) =>
        kind is RequestKind.CountAlleles or RequestKind.FitVariants or RequestKind.CheckKkt or RequestKind.Moments;

    private static Message Attempt(Action<Message, CancellationToken> answer, CancellationToken token)
    {
        try
        {
            Message reply = new Message().Add(ReplyStatus.Done);
            answer(reply, token);
            return reply;
        }
        catch (Exception error)
        {
            (ReplyStatus status, string text) = error switch
            {
                OperationCanceledException => (ReplyStatus.Canceled, "It was told to stop."),
                OutOfMemoryException => (ReplyStatus.Failed, "It ran out of memory. Use more nodes."),
                IOException or InvalidDataException or UnauthorizedAccessException =>
                    (ReplyStatus.BadFile, error.Message),
                _ => (ReplyStatus.Failed, error.Message),
            };
            return new Message().Add(status).AddAll<char>($"on {Environment.MachineName}: {text}");
        }
    }

    private Memory<byte>[] Exchange(Request request, RequestQueue requests)
    {
        var parts = new Memory<byte>[ranks.Size];
        for (int rank = 1; rank < parts.Length && request.Parts is not null; rank++)
            parts[rank] = request.Parts[rank].Bytes;
        int[] lengths = Array.ConvertAll(parts, part => part.Length);
        ShareHeader([(int)request.Kind, stop.Sent, request.Common.Bytes.Length, .. lengths]);
        ranks.Broadcast(request.Common.Bytes.Span, isTransfer: true);
        ranks.Scatter(lengths, parts);
        request.Common.Release();
        Array.ForEach(request.Parts ?? [], part => part.Release());

        requests.SleepUntilNeeded(request);
        lengths = ranks.AllGather(0, meanwhile: () =>
        {
            if (request.IsAbandoned)
                stop.Send();
        });
        Memory<byte>[] replies = Array.ConvertAll(lengths, length => new byte[length].AsMemory());
        ranks.Gather(lengths, replies);
        return replies;
    }

    private int[] ShareHeader(int[] header)
    {
        ranks.Broadcast(header.AsSpan(), isTransfer: false);
        stop.Settle(header[1]);
        return header;
    }

    /// <summary>The work goes to another thread, so that this one can listen for the stop signal.</summary>
    private Message WorkUntilStopped(Action<Message, CancellationToken> answer, CancellationToken cancellation)
    {
        using var stopped = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<Message> work = Task.Run(() => Attempt(answer, stopped.Token), CancellationToken.None);
        while (!work.Wait(StopCheckMilliseconds, CancellationToken.None))
        {
            if (!stopped.IsCancellationRequested && stop.HasArrived())
                stopped.Cancel();
        }

        return work.Result;
    }
}

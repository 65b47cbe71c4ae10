using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Hhc.Infra.Storage;

/// <summary>A connection that one caller uses at a time, with its prepared statements. It reads or it writes.</summary>
internal sealed class SqliteLine(string path) : IDisposable
{
    private const int MostWritesAtOnce = 256;
    private const int BatchRows = 256;
    private const int BatchBytes = 2 << 20;

    private readonly SemaphoreSlim turn = new(1);
    private readonly ConcurrentQueue<Write> writes = new();
    private readonly Dictionary<string, SqliteCommand> commands = [];
    private readonly SqliteConnection connection = new(
        new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = 10 }.ToString());

    private bool closed;

    public Task<T> RunAsync<T>(string sql, object[] values, Func<SqliteCommand, T> run, CancellationToken cancel) =>
        InTurnAsync(() => Run(sql, values, run), cancel);

    /// <summary>Runs several statements as one transaction that writes.</summary>
    public Task<T> TransactAsync<T>(Func<T> work, CancellationToken cancel) =>
        InTurnAsync(() => Transact(work), cancel);

    /// <summary>Only work that is given to this may call the methods that are not asynchronous.</summary>
    public async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            ObjectDisposedException.ThrowIf(closed, this);
            return work();
        }
        finally
        {
            turn.Release();
            Drain();
        }
    }

    /// <summary>
    /// Gives the number of rows changed, once that is committed. Writes that wait together are committed together,
    /// so the number of flushes does not grow with the load.
    /// </summary>
    public Task<int> WriteAsync(string sql, object[] values, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var write = new Write(sql, values, new(TaskCreationOptions.RunContinuationsAsynchronously));
        writes.Enqueue(write);

        Drain();
        return write.Done.Task;
    }

    public T Run<T>(string sql, object[] values, Func<SqliteCommand, T> run)
    {
        try
        {
            if (!commands.TryGetValue(sql, out SqliteCommand? command))
            {
                Open();
                commands[sql] = command = new SqliteCommand(sql, connection);
            }

            command.Parameters.Clear();
            for (int index = 0; index < values.Length; index++)
            {
                command.Parameters.AddWithValue($"${index + 1}", values[index]);
            }

            return run(command);
        }
        catch (SqliteException error)
        {
            throw new StoreException($"{path}: {error.Message}", error);
        }
    }

    public int Execute(string sql, object[] values) => Run(sql, values, command => command.ExecuteNonQuery());

    /// <summary>Runs statements that change the schema, and so are not kept prepared.</summary>
    public void Script(string sql)
    {
        try
        {
            Execute(sql, []);
        }
        finally
        {
            commands.Remove(sql, out SqliteCommand? command);
            command?.Dispose();
        }
    }

    /// <summary>
    /// The start of a range, as far as one transaction can write it without holding up the others: all of it, if it is
    /// small.
    /// </summary>
    public KeyRange FirstBatch(string table, KeyRange range) => Run(
        $"SELECT key, length(body) FROM {table} WHERE {SqliteStore.InRange} ORDER BY key",
        [range.From, range.Before],
        command =>
        {
            using SqliteDataReader rows = command.ExecuteReader();
            for ((int count, long bytes) = (0, 0); rows.Read(); count++, bytes += rows.GetInt64(1))
            {
                if (count == BatchRows || bytes >= BatchBytes)
                {
                    return range with { Before = rows.GetString(0) };
                }
            }

            return range;
        });

    public void Dispose()
    {
        turn.Wait();
        closed = true;
        connection.Dispose();
        turn.Release();
        Drain();
    }

    /// <summary>Whoever has the turn looks again after giving it up, so no write is left waiting.</summary>
    private void Drain()
    {
        if (writes.IsEmpty || !turn.Wait(0))
        {
            return;
        }

        List<Write> batch = [];
        while (batch.Count < MostWritesAtOnce && writes.TryDequeue(out Write? write))
        {
            batch.Add(write);
        }

        try
        {
            int[] changed = Transact(() => batch.Select(write => Execute(write.Sql, write.Values)).ToArray());
            foreach ((Write write, int rows) in batch.Zip(changed))
            {
                write.Done.SetResult(rows);
            }
        }
        catch (Exception error)
        {
            batch.ForEach(write => write.Done.SetException(error));
        }

        turn.Release();
        if (!writes.IsEmpty)
        {
            ThreadPool.UnsafeQueueUserWorkItem(line => line.Drain(), this, preferLocal: false);
        }
    }

    private T Transact<T>(Func<T> work)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        try
        {
            Execute("BEGIN IMMEDIATE", []);
            T result = work();
            Execute("COMMIT", []);
            return result;
        }
        catch when (connection.Handle is { } handle && SQLitePCL.raw.sqlite3_get_autocommit(handle) == 0)
        {
            Execute("ROLLBACK", []);
            throw;
        }
    }

    private void Open()
    {
        if (connection.State != System.Data.ConnectionState.Open)
        {
            connection.Open();

            // Without it, a writer that meets another process's lock sleeps 150 ms before it tries again.
            SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, 5000);
        }
    }

    private sealed record Write(string Sql, object[] Values, TaskCompletionSource<int> Done);
}

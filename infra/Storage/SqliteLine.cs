using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Hhc.Infra.Storage;

/// <summary>A connection that one caller uses at a time, with its prepared statements. It reads or it writes.</summary>
internal sealed class SqliteLine(string path) : IDisposable
{
    private const int MostWritesAtOnce = 256;

    private readonly SemaphoreSlim turn = new(1);
    private readonly ConcurrentQueue<Write> writes = new();
    private readonly Dictionary<string, SqliteCommand> commands = [];
    private readonly SqliteConnection connection = new(
        new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = 10 }.ToString());

    private bool closed;

    public async Task<T> RunAsync<T>(
        string sql, object[] values, Func<SqliteCommand, T> run, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            ObjectDisposedException.ThrowIf(closed, this);
            return Run(sql, values, run);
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
            int[] changed = Commit(batch);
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

    private int[] Commit(List<Write> batch)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        try
        {
            Execute("BEGIN IMMEDIATE", []);
            int[] changed = [.. batch.Select(write => Execute(write.Sql, write.Values))];
            Execute("COMMIT", []);
            return changed;
        }
        catch when (connection.Handle is { } handle && SQLitePCL.raw.sqlite3_get_autocommit(handle) == 0)
        {
            Execute("ROLLBACK", []);
            throw;
        }
    }

    private int Execute(string sql, object[] values) => Run(sql, values, command => command.ExecuteNonQuery());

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

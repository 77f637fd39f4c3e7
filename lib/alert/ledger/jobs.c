#include "alert/ledger/jobs.h"

#include <stdlib.h>

#include "alert/ledger/sql.h"
#include "alert/ledger/stored.h"
#include "util/base/memory.h"

int64_t ledger_add_job(struct ledger *ledger, int64_t run)
{
    return sql_run(ledger, "INSERT INTO jobs (time, run) VALUES (?, ?)",
                   VALUES(INT(ledger->now), INT(run)));
}

void ledger_set_job(struct ledger *ledger, int64_t job, const struct job_body *body)
{
    json_t *stored = job_body_write(body);
    sql_run(ledger, "UPDATE jobs SET body = ? WHERE id = ?", VALUES(JSON(stored), INT(job)));
    json_decref(stored);
}

bool ledger_job(struct ledger *ledger, int64_t job, struct job_body *body)
{
    json_t *stored = sql_json(ledger, "SELECT body FROM jobs WHERE id = ?", VALUES(INT(job)));
    if (!stored)
        return false;
    bool sound = job_body_read(body, stored);
    json_decref(stored);
    if (!sound) {
        sql_damaged(ledger, "a job");
        job_body_release(body);
    }
    return sound;
}

void ledger_end_job(struct ledger *ledger, int64_t job, const json_t *report)
{
    sql_run(ledger, "UPDATE jobs SET report = ? WHERE id = ?", VALUES(JSON(report), INT(job)));
}

json_t *ledger_job_report(struct ledger *ledger, int64_t job)
{
    return sql_json(ledger, "SELECT report FROM jobs WHERE id = ?", VALUES(INT(job)));
}

void ledger_add_request(struct ledger *ledger, int64_t job, int64_t broadcast, const char *peer,
                        const struct request *request)
{
    uint8_t *cells = memory_resize(NULL, request->cell_count, STORED_ID_SIZE);
    store_ids(cells, request->cells, request->cell_count);
    sql_run(ledger, "INSERT INTO requests VALUES (?, ?, ?, ?, 0, ?, ?)",
            VALUES(INT(request->id), INT(job), INT(broadcast), INT(request->kind), TEXT(peer),
                   BLOB(cells, request->cell_count * STORED_ID_SIZE)));
    free(cells);
}

bool ledger_request(struct ledger *ledger, int64_t id, struct recorded_request *found)
{
    sqlite3_stmt *row = sql_query(
        ledger, "SELECT job, broadcast, kind, cells FROM requests WHERE id = ?", VALUES(INT(id)));
    if (!sql_next(ledger, row))
        return false;
    size_t count = (size_t)sqlite3_column_bytes(row, 3) / STORED_ID_SIZE;
    *found = (struct recorded_request){
        .job = sqlite3_column_int64(row, 0),
        .broadcast = sqlite3_column_int64(row, 1),
        .request = {.id = (uint32_t)id,
                    .kind = (enum request_kind)sqlite3_column_int(row, 2),
                    .cells = memory_resize(NULL, count, sizeof(cell_id)),
                    .cell_count = count},
    };
    restore_ids(found->request.cells, sqlite3_column_blob(row, 3), count);
    sqlite3_reset(row);
    return true;
}

json_t *ledger_request_peer(struct ledger *ledger, int64_t id)
{
    return sql_json(ledger, "SELECT json_quote(mme) FROM requests WHERE id = ?", VALUES(INT(id)));
}

void ledger_end_request(struct ledger *ledger, uint32_t id, enum answer_kind answer)
{
    sql_run(ledger, "UPDATE requests SET answer = ? WHERE id = ?", VALUES(INT(answer), INT(id)));
}

void ledger_abandon_requests(struct ledger *ledger)
{
    sql_run(ledger, "UPDATE requests INDEXED BY requests_open SET answer = ? WHERE answer = 0",
            VALUES(INT(ANSWER_SILENT)));
}

struct ids ledger_open_requests(struct ledger *ledger, int64_t job)
{
    return sql_ids(ledger, "SELECT id FROM requests WHERE job = ? AND answer = 0",
                   VALUES(INT(job)));
}

int64_t ledger_count_answers(struct ledger *ledger, int64_t job, enum answer_kind answer)
{
    return sql_integer(ledger, "SELECT count(*) FROM requests WHERE job = ? AND answer = ?",
                       VALUES(INT(job), INT(answer)));
}

bool ledger_request_raced(struct ledger *ledger, const struct recorded_request *request,
                          int64_t broadcast)
{
    /* A Stop-All has a serial of its own, so even one pipeline does not keep it in order. */
    if (sql_integer(ledger,
                    "SELECT 1 FROM requests INDEXED BY requests_open"
                    " WHERE answer = 0 AND broadcast = ? AND id > ?",
                    VALUES(INT(request->broadcast ? 0 : broadcast), INT(request->request.id))))
        return true;
    /* By way of the later jobs, which are few however many requests are open. */
    return sql_integer(ledger,
                       "SELECT 1 FROM jobs CROSS JOIN requests INDEXED BY requests_by_job"
                       " WHERE jobs.id > ?1 AND run != (SELECT run FROM jobs WHERE id = ?1)"
                       " AND job = jobs.id AND answer = 0 AND broadcast = ?2",
                       VALUES(INT(request->job), INT(request->broadcast)));
}

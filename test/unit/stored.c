/* The stored forms of what `plan` and `record` hand each other: jobs and follow-ups. */
#include "unit.h"

#include "alert/ledger/follow_ups.h"
#include "alert/ledger/job_body.h"
#include "alert/ledger/sql.h"

/* A ' stands for a ". */
static const struct row {
    const char *name;
    const char *stored;
    bool sound;
    const char *rewritten; /* NULL: the same if it is sound, and otherwise not checked */
} jobs[] = {
    {"every member survives",
     "{'action':'stop','alert':{'sender':'s','identifier':'i'},'sent':'t','cbe':'c',"
     "'problems':[{'code':'x'}],'error':{'code':'e'},'reason':'r','alerts':[2],"
     "'broadcasts':[3,4],'requests':5}",
     true, NULL},
    {"an internal job as format 1 has it",
     "{'internal':true,'alerts':[],'broadcasts':[1],'requests':0}", true,
     "{'internal':true,'problems':[],'broadcasts':[1],'requests':0}"},
    {"an unknown action is kept", "{'action':'dance','alert':{},'problems':[],'requests':0}", true,
     NULL},
    {"a misspelt member is damage", "{'broadcast':[1],'requests':1}", false,
     "{'problems':[],'requests':1}"},
    {"a member of the wrong type does not cost the others",
     "{'cbe':null,'problems':[{'code':'x'}],'requests':2}", false,
     "{'problems':[{'code':'x'}],'requests':2}"},
    {"so is a missing count", "{'broadcasts':[1]}", false, NULL},
    {"so is a negative count", "{'requests':-1}", false, NULL},
    {"so is a number in quotes", "{'broadcasts':['1'],'requests':1}", false, NULL},
    {"so is a list that is none", "{'alerts':1,'requests':1}", false, NULL},
};

static json_t *parse(const char *text)
{
    char quoted[512] = "";
    for (size_t i = 0; text[i] && i < sizeof quoted - 1; i++)
        quoted[i] = text[i] == '\'' ? '"' : text[i];
    json_t *json = json_loads(quoted, 0, NULL);
    assert_non_null(json);
    return json;
}

static void check_job(void **state)
{
    const struct row *row = *state;
    json_t *stored = parse(row->stored),
           *expected = parse(row->rewritten ? row->rewritten : row->stored);
    struct job_body body;
    assert_int_equal(job_body_read(&body, stored), row->sound);
    json_t *rewritten = job_body_write(&body);
    assert_true((!row->sound && !row->rewritten) || json_equal(rewritten, expected));
    json_decref(rewritten);
    job_body_release(&body);
    json_decref(expected);
    json_decref(stored);
}

static const struct row follow_ups[] = {
    {"a reload of E-UTRA cells",
     "{'cells':['001-01-257','001-01-258'],'nr':false,"
     "'node':{'plmn':'001-01','enb_id':{'macro':1}},'tais':['001-01-1'],'broadcast':7}",
     true, NULL},
    {"a reload of NR cells, without a node",
     "{'cells':['001-01-68719476735'],'nr':true,'broadcast':7}", true, NULL},
    {"a reply to a fault", "{'mme':'north','error_indication':{'cause':'transfer_syntax_error'}}",
     true, NULL},
    {"a misspelt member is damage", "{'cells':['001-01-1'],'nr':false,'tai':[],'broadcast':7}",
     false, NULL},
    {"so is a reload of no cell", "{'cells':[],'nr':false,'broadcast':7}", false, NULL},
    {"so is a cell of another radio", "{'cells':['001-01-68719476735'],'nr':false,'broadcast':7}",
     false, NULL},
};

static void add_again(void *ledger, const struct follow_up *follow_up)
{
    ledger_add_follow_up(ledger, follow_up);
}

static void check_follow_up(void **state)
{
    const struct row *row = *state;
    struct error error = {0};
    /* Where the file is missing, this ledger is in memory. */
    struct ledger *ledger = ledger_open(&(struct config){.state = (char *)"/nonexistent"},
                                        LEDGER_EXISTING, NULL, &error);
    assert_non_null(ledger);
    json_t *stored = parse(row->stored);
    ledger_begin(ledger, 0);
    sql_run(ledger, "INSERT INTO chores VALUES (NULL, 0, ?)", VALUES(JSON(stored)));
    ledger_take_follow_ups(ledger, 0, add_again, ledger);
    json_t *left = sql_json_list(ledger, "SELECT body FROM chores", NULL);
    assert_int_equal(ledger_commit(ledger, &error), row->sound);
    if (row->sound)
        assert_true(json_array_size(left) == 1 && json_equal(json_array_get(left, 0), stored));
    else
        assert_string_equal(error.text,
                            "/nonexistent/ledger.db: a follow-up is damaged; restore a backup");
    json_decref(left);
    json_decref(stored);
    ledger_close(ledger);
}

void add_stored_tests(void)
{
    ADD_TABLE("stored follow-up", follow_ups, check_follow_up);
    ADD_TABLE("stored job", jobs, check_job);
}

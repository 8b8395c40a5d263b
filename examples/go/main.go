// Sets the audit context for each request, with database/sql and net/http.
package main

import (
	"database/sql"
	"io"
	"log"
	"net/http"
	"os"

	_ "github.com/lib/pq"
)

// audited runs work in a transaction that carries the request's context.
// Write through tx: a query on db has no context.
func audited(db *sql.DB, r *http.Request, work func(tx *sql.Tx) error) error {
	tx, err := db.BeginTx(r.Context(), nil)
	if err != nil {
		return err
	}
	defer tx.Rollback()

	// X-User stands in for your authentication. An empty string means nobody.
	_, err = tx.ExecContext(r.Context(), "SELECT audit.set_context(actor => $1, request_id => $2)",
		r.Header.Get("X-User"), r.Header.Get("X-Request-Id"))
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

func createPost(db *sql.DB) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost {
			w.WriteHeader(http.StatusMethodNotAllowed)
			return
		}
		title, err := io.ReadAll(r.Body)
		if err != nil {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		err = audited(db, r, func(tx *sql.Tx) error {
			var id int64
			err := tx.QueryRowContext(r.Context(),
				"INSERT INTO posts (title) VALUES ($1) RETURNING id", string(title)).Scan(&id)
			if err != nil {
				return err
			}
			_, err = tx.ExecContext(r.Context(),
				"SELECT audit.record_event('post.published', 'post', $1)", id)
			return err
		})
		if err != nil {
			log.Print(err)
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		w.WriteHeader(http.StatusCreated)
	}
}

func main() {
	db, err := sql.Open("postgres", os.Getenv("DATABASE_URL"))
	if err != nil {
		log.Fatal(err)
	}
	port := os.Getenv("PORT")
	if port == "" {
		port = "8000"
	}
	http.Handle("/posts", createPost(db))
	log.Fatal(http.ListenAndServe("127.0.0.1:"+port, nil))
}

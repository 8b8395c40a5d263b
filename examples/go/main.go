// Names the actor of each request, with database/sql and net/http.
package main

import (
	"database/sql"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/url"
	"os"
	"strings"

	_ "github.com/lib/pq"
)

// auditComment gives the comment to put before each of the request's statements.
func auditComment(r *http.Request) string {
	value := func(header string) string {
		text := strings.ToValidUTF8(r.Header.Get(header), "\uFFFD")
		return url.PathEscape(fmt.Sprintf("%.200s", text))
	}
	// X-User stands in for your authentication. An empty value means nobody.
	return fmt.Sprintf("/*audit_actor='%s',audit_request_id='%s'*/", value("X-User"), value("X-Request-Id"))
}

const publish = `
	WITH post AS (INSERT INTO posts (title) VALUES ($1) RETURNING id)
	SELECT audit.record_event('post.published', 'post', id::text) FROM post`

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
		_, err = db.ExecContext(r.Context(), auditComment(r)+publish, string(title))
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
